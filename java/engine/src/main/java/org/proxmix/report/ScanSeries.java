package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.proxmix.math.Normal;
import org.proxmix.scan.JointTest;
import org.proxmix.scan.Scan;
import org.proxmix.select.Selection;
import org.proxmix.study.Study;

/**
 * A scan's tests of every row on one parameter, or on a set of correlated ones together.
 *
 * @param label such as CL, or V+CL
 * @param logP by row; NaN where there is no test
 * @param numbers by row, the effect and its error; of a joint test, the chi-squared and its degrees of freedom
 * @param bar the log of the p-value that a model's first term needs, roughly
 * @param inflation the genomic inflation factor; NaN of a joint test
 */
record ScanSeries(
        String label,
        int[] parameters,
        IntToDoubleFunction logP,
        List<IntToDoubleFunction> numbers,
        double bar,
        DoubleSupplier inflation) {
    static List<ScanSeries> all(Selection selection, Study study) {
        Scan scan = selection.scan();
        int[] searched = scan.offer().parameters();
        List<ScanSeries> all = new ArrayList<>();
        IntStream.range(0, searched.length)
                .forEach(t -> all.add(new ScanSeries(
                        label(study, searched[t]),
                        new int[] {searched[t]},
                        row -> Normal.logP(scan.z(t, row)),
                        List.of(row -> scan.effect(t, row), row -> scan.error(t, row)),
                        Normal.logP(Math.sqrt(selection.criterion().threshold(1))),
                        () -> scan.inflation(t))));
        for (JointTest test : scan.jointTests()) {
            if (IntStream.range(0, scan.offer().size()).allMatch(row -> Double.isNaN(scan.chiSquared(test, row))))
                continue;
            all.add(new ScanSeries(
                    label(study, test.set().parameters()),
                    test.set().parameters(),
                    row -> JointTest.logP(scan.chiSquared(test, row), test.freedom()),
                    List.of(row -> scan.chiSquared(test, row), row -> test.freedom()),
                    JointTest.logP(selection.criterion().jointThreshold(test.set()), test.freedom()),
                    () -> Double.NaN));
        }
        return all;
    }

    private static String label(Study study, int... parameters) {
        return Arrays.stream(parameters)
                .mapToObj(p -> study.model().parameters().get(p).name())
                .collect(Collectors.joining("+"));
    }

    boolean isJoint() {
        return parameters.length > 1;
    }

    boolean isOn(int parameter) {
        return Arrays.stream(parameters).anyMatch(p -> p == parameter);
    }
}
