package org.proxmix.report;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.select.Selection;
import org.proxmix.study.Study;
import org.proxmix.tabulate.FitColumns;

/**
 * All that a fit found.
 *
 * @param tables null unless the model is a control stream
 */
public record FitResult(
        Study study,
        Inference inference,
        Trace trace,
        @Nullable Selection selection,
        Diagnostics diagnostics,
        @Nullable FitColumns tables) {
    /** The columns of {@code predictions.csv}, by observation. */
    Map<String, double[]> predictions() {
        return diagnostics.columns();
    }

    double[] constants() {
        return diagnostics.constants(study);
    }
}
