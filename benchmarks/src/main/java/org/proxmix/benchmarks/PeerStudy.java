package org.proxmix.benchmarks;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.input.InputFiles;

/** Proxmix beside the R packages that are installed, in time and in accuracy. */
final class PeerStudy {
    private static final int RUNS = 3;

    private record Study(String name, Path model, List<String> starts) {
        Path data() {
            return model.resolveSibling("data.csv");
        }
    }

    private PeerStudy() {}

    static void run() {
        List<String> peers =
                Stream.of("nlme", "saemix").filter(PeerStudy::isInstalled).toList();
        Study twoCompartments = new Study(
                "two compartments, 40 subjects",
                Path.of("examples/two-compartment/model.toml"),
                List.of("ka=0.5", "V=350", "CL=600", "Q=800", "Vp=500"));
        System.out.println(
                "| study | program | fit, s | process, s | worst estimate, SE | excess −2LL |\n| --- | --- | --- | --- | --- | --- |");
        compare(
                new Study("theophylline", Path.of("examples/theophylline/model.toml"), List.of("ka=1", "V=20", "CL=1")),
                peers);
        compare(new Study("1,000 subjects", Designs.oneCompartment(1000, 1), List.of("ka=1", "V=20", "CL=2")), peers);
        compare(twoCompartments, peers);
        Processes.Run selection = median(() -> Processes.proxmix("select", twoCompartments.model()));
        System.out.printf(
                Locale.ROOT,
                "%nSelection among the last study's 300 covariates: %.2f s as a process, finding %s.%n",
                selection.seconds(),
                Results.at(selection.json(), "selected"));
    }

    private static boolean isInstalled(String peer) {
        try {
            Processes.run(List.of("Rscript", "-e", "library(" + peer + ")"));
            return true;
        } catch (UncheckedIOException | IllegalStateException absent) {
            System.err.println("Leaving out " + peer + ", which Rscript cannot load.");
            return false;
        }
    }

    private static void compare(Study study, List<String> peers) {
        Fit reference =
                Proxmix.fit(study.model(), Options.defaults().withReport(false).withSeed(0));
        Processes.Run own = median(() -> Processes.proxmix("fit", study.model()));
        print(
                study,
                "Proxmix",
                own.number("run", "seconds", "estimate") + own.number("run", "seconds", "infer"),
                own,
                reference,
                name -> own.number("estimates", name, "value"));
        for (String peer : peers) {
            List<String> words = new ArrayList<>(
                    List.of("Rscript", "benchmarks/peers.R", peer, study.data().toString()));
            words.addAll(study.starts());
            try {
                Processes.Run run = median(() -> Processes.run(words));
                print(study, peer, run.number("seconds"), run, reference, run::number);
            } catch (IllegalStateException failure) {
                System.err.println(failure.getMessage());
                System.out.println("| " + study.name() + " | " + peer + " | fails | | | |");
            }
        }
    }

    private static Processes.Run median(Supplier<Processes.Run> job) {
        return Stream.generate(job)
                .limit(RUNS)
                .sorted(Comparator.comparingDouble(Processes.Run::seconds))
                .toList()
                .get(RUNS / 2);
    }

    private static void print(
            Study study,
            String program,
            double seconds,
            Processes.Run run,
            Fit reference,
            ToDoubleFunction<String> found) {
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %.3f | %.2f | %.2f | %.1f |%n",
                study.name(),
                program,
                seconds,
                run.seconds(),
                Results.distance(found, reference),
                deviance(study, found) - deviance(study, name -> Results.value(reference, name)));
    }

    /** The -2 log-likelihood at given values, by a fit that holds them all. */
    private static double deviance(Study study, ToDoubleFunction<String> value) {
        List<String> names = study.starts().stream()
                .map(start -> start.substring(0, start.indexOf('=')))
                .toList();
        StringBuilder model =
                new StringBuilder("[model]\nequations = 'cp = pk(" + String.join(", ", names) + ")'\n[parameters]\n");
        for (String name : names)
            model.append(String.format(
                    "%s = { init = %s, fixed = true, omega = { init = %s, fixed = true } }%n",
                    name, value.applyAsDouble(name), value.applyAsDouble("omega(" + name + ")")));
        model.append("[observations.cp]\nerror = 'constant'\nadd = { init = " + value.applyAsDouble("add(cp)")
                + ", fixed = true }\n");
        return Proxmix.fit(
                        Designs.study(model.toString(), InputFiles.text(study.data()), ""),
                        Options.defaults().withReport(false))
                .minus2LogLik();
    }
}
