package org.proxmix.run;

import java.util.List;
import java.util.stream.Stream;
import org.proxmix.api.Options;

/** The commands that take options. */
public enum Task {
    CHECK,
    FIT,
    SELECT,
    PREDICT,
    SIMULATE,
    SAMPLE,
    BOOTSTRAP,
    SSE,
    VERIFY,
    BLOCKS,
    NETWORK,
    TEMPLATE;

    public String word() {
        return Provenance.lower(this);
    }

    /** Whether it reports a fit of a mixed model to the data as they are. */
    public boolean reportsFit() {
        return this == FIT || this == SELECT || this == BOOTSTRAP;
    }

    /** Whether it maximizes a mixed model's likelihood. */
    public boolean estimates() {
        return reportsFit() || this == SSE;
    }

    /** The files that it may write, whatever the model. */
    List<String> files(Options options) {
        String own = switch (this) {
            case CHECK -> options.emitCuda() ? "" : "check.txt";
            case FIT -> "";
            case SELECT ->
                "path.csv terms.csv dropped.csv scan.csv joint-scan.csv"
                        + (options.stability() > 0 ? " stability.csv" : "");
            case PREDICT -> "predictions.csv";
            case SIMULATE -> "data.csv";
            case SAMPLE -> "result.json draws.csv";
            case BOOTSTRAP -> "replicates.csv";
            case SSE -> "result.json replicates.csv";
            case VERIFY -> "verification.csv";
            case BLOCKS -> "result.json membership.csv blocks.png";
            case NETWORK -> "result.json edges.csv network.svg" + (options.path() ? " path.csv" : "");
            case TEMPLATE -> "result.json template.png mean.png samples.png";
        };
        String fit = "result.json estimates.csv covariance.csv individuals.csv predictions.csv trace.csv "
                + (options.report() ? "report.html vpc.csv vpc-detail.csv " : "");
        return Stream.of(((reportsFit() ? fit : "") + own).split(" "))
                .filter(name -> !name.isEmpty())
                .toList();
    }
}
