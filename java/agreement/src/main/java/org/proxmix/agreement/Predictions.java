package org.proxmix.agreement;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.proxmix.Proxmix;
import org.proxmix.reference.Outcome;
import org.proxmix.reference.Undefined;

/** {@code predict} must give each row's prediction for a typical subject. */
final class Predictions {
    private Predictions() {}

    static Consumer<Product> of(Case sample) {
        List<Outcome> rows = sample.reference().typical().stream()
                .filter(outcome -> outcome.row().event() == 0)
                .toList();
        double[] expected = rows.stream().mapToDouble(Outcome::prediction).toArray();
        if (!Arrays.stream(expected).allMatch(Double::isFinite)) throw new Undefined("a prediction is not finite");
        return product -> compare(
                sample,
                "PRED",
                Product.column(Proxmix.predict(product.file(sample), product.options()), "predictions.csv", "PRED"),
                expected);
    }

    /** Closed forms must agree to eight digits. The ODE solver promises six at each step, of an amount or of a thousandth of its peak. */
    static void compare(Case sample, String what, double[] found, double[] expected) {
        Disagreement.unlessClose("the number of values of " + what, found.length, expected.length, 0);
        double peak = Math.max(1, Arrays.stream(expected).map(Math::abs).max().orElse(0));
        double digits = sample.draft().numerical ? 3e-5 : 1e-8;
        for (int i = 0; i < expected.length; i++)
            Disagreement.unlessClose(
                    what + " number " + (i + 1), found[i], expected[i], digits * (Math.abs(expected[i]) + 0.1 * peak));
    }
}
