package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.proxmix.agreement.Campaign;
import org.proxmix.agreement.Check;
import org.proxmix.agreement.Verdict.Kind;

/** The long run of random cases against the second evaluator. See docs/testing.md. */
final class AgreementStudy {
    /** By default, each check gets this many times the seeds that the tests give it. */
    private static final int LONGER = 50;

    private AgreementStudy() {}

    /** The arguments are optional: a check or {@code all}, the first seed, and the last. Exits with 1 after any failure. */
    static void run(List<String> arguments) {
        String name = arguments.isEmpty() ? "ALL" : arguments.get(0).toUpperCase(Locale.ROOT);
        System.out.println("back ends: " + Campaign.backends());
        boolean failed = false;
        for (Check check : name.equals("ALL") ? List.of(Check.values()) : List.of(Check.valueOf(name))) {
            long first = arguments.size() > 1 ? Long.parseLong(arguments.get(1)) : 1;
            long last = arguments.size() > 1
                    ? Long.parseLong(arguments.get(arguments.size() - 1))
                    : (long) LONGER * check.testedSeeds();
            Map<Kind, Integer> counts = new Campaign(check, first, last, Path.of("benchmarks", "target", "agreement"))
                    .run(System.out::println);
            System.out.printf("%s, seeds %d to %d: %s%n", check, first, last, counts);
            failed |= counts.keySet().stream().anyMatch(Kind::isFailure);
        }
        if (failed) System.exit(1);
    }
}
