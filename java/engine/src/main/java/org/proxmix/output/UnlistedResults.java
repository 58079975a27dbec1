package org.proxmix.output;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds Proxmix's files in a folder without a {@link Ledger}, as releases up to 0.2.0 left it, by their names and how they begin. Nothing
 * says whether they were edited. So no run counts as repeating theirs: they are moved aside, and never replaced.
 */
final class UnlistedResults {
    private static final String TABLE = "TABLE NO\\.";
    private static final String PICTURE = ".PNG";

    /** By name, how the files of the commands that estimate, and of predict, begin. */
    private static final Map<String, String> BEGINNINGS = Map.ofEntries(
            Map.entry("result.json", "\\{\\s*\"format\" ?: ?1,"),
            Map.entry("estimates.csv", "name,value,se,rse_percent,"),
            Map.entry("predictions.csv", "ID,TIME,DV,PRED\\b"),
            Map.entry("trace.csv", "iteration,phase\\b"),
            Map.entry("vpc.csv", "check,statistic,"),
            Map.entry("vpc-detail.csv", "check,statistic,"),
            Map.entry("draws.csv", "ID,chain,draw\\b"),
            Map.entry("replicates.csv", "replicate,.*,warning\n"),
            Map.entry("path.csv", "lambda,(terms,minus2LogLik|from,to,weight)"),
            Map.entry("dropped.csv", "name,reason,same_as"),
            Map.entry("stability.csv", "term,frequency"),
            Map.entry("scan.csv", "parameter,term,chrom,"),
            Map.entry("terms.csv", "term(\n|,selected,)"),
            Map.entry("membership.csv", "node,block,probability"));

    /** Files that a user's own may look like count only beside one that was written with them. */
    private record Companion(String name, String beginning, String beside) {}

    private static final List<Companion> COMPANIONS = List.of(
            new Companion("covariance.csv", "name,", "estimates.csv"),
            new Companion("individuals.csv", "ID\\b", "estimates.csv"),
            new Companion("report.html", "<!DOCTYPE html>(?s:.*)[Pp]roxmix", "estimates.csv"),
            new Companion("sdtab", TABLE + "  1\n ID {13}TIME", "estimates.csv"),
            new Companion("patab", TABLE + "  1\n ID( {13}\\S|\n)", "estimates.csv"),
            new Companion("blocks.png", PICTURE, "membership.csv"),
            new Companion("network.svg", "<", "result.json"),
            new Companion("edges.csv", "from,to,weight\n", "network.svg"),
            new Companion("template.png", PICTURE, "result.json"),
            new Companion("mean.png", PICTURE, "template.png"),
            new Companion("samples.png", PICTURE, "template.png"));

    private static final String SIMULATED = "data.csv";
    private static final int BEGINNING_BYTES = 1 << 17;

    private final Path folder;
    private final Set<String> unclaimed;
    private final Sources sources;
    private final Map<String, Stamp> fitted = new TreeMap<>();
    private final Map<String, Stamp> simulated = new TreeMap<>();

    UnlistedResults(Path folder, Set<String> present, Sources sources) {
        this.folder = folder;
        this.unclaimed = new TreeSet<>(present);
        unclaimed.removeIf(name -> name.startsWith("."));
        this.sources = sources;
    }

    /** The names are those that the next run writes; a table of a control stream can have any. */
    List<Ledger.Run> runs(Collection<String> wanted) {
        if (unclaimed.isEmpty()) return List.of();
        BEGINNINGS.forEach((name, beginning) -> claim(fitted, name, beginning));
        for (Companion each : COMPANIONS) {
            if (fitted.containsKey(each.beside())) claim(fitted, each.name(), each.beginning());
        }
        claimChosenModels();
        Map<String, Stamp> compared = new TreeMap<>();
        claim(compared, "comparison.csv", "run,likelihood,parameters,");
        Map<String, Stamp> kernels = new TreeMap<>();
        for (String name : endingWith(".cu")) claim(kernels, name, "// The program .* of a Proxmix model");
        claimSimulation();
        claimStreamFiles(wanted);
        return Stream.of(fitted, simulated, compared, kernels)
                .map(files -> new Ledger.Run("", "", "", files))
                .toList();
    }

    private void claimChosenModels() {
        for (String name : endingWith(".toml")) {
            if (name.matches("(model|selected(-\\d+)?)\\.toml")
                    && claim(fitted, name, "# The model that proxmix select chose")
                    && beginning(folder.resolve(name)).contains("\"ancestry.csv\""))
                claim(fitted, "ancestry.csv", "ID,");
        }
    }

    /**
     * Simulated data look much like real ones. They are told by a control stream's commented header; or, away from the model's own
     * folder, by numbers with all their digits, or by being alone there with the header of the data that are simulated.
     */
    private void claimSimulation() {
        if (!unclaimed.contains(SIMULATED)) return;
        Path model = sources.files().get(Sources.MODEL);
        Path data = sources.files().get(Sources.DATA);
        boolean apart = model == null
                || !OutputFolder.real(folder).equals(OutputFolder.real(model).getParent());
        boolean alone = unclaimed.stream().allMatch(name -> name.matches("data\\.csv|simtab|checkpoint"));
        boolean found = claim(simulated, SIMULATED, "\"#")
                || (apart && claim(simulated, SIMULATED, "[^\r]*?\\.\\d{12}"))
                || (apart
                        && alone
                        && data != null
                        && !sources.include(folder.resolve(SIMULATED))
                        && claim(
                                simulated,
                                SIMULATED,
                                Pattern.quote(
                                        beginning(data).lines().findFirst().orElse("") + "\n")));
        if (found) claim(simulated, "simtab", TABLE + "  1\n ID {13}TIME");
    }

    /** NONMEM's own files look the same. So beside its listings, only those of a stream that Proxmix ran there last are taken. */
    private void claimStreamFiles(Collection<String> wanted) {
        boolean fits = fitted.containsKey("estimates.csv")
                && beginning(folder.resolve("estimates.csv")).matches("(?s).*\n\"?(THETA|OMEGA|SIGMA)[\\d(].*");
        if (!fits
                && !(simulated.containsKey(SIMULATED)
                        && beginning(folder.resolve(SIMULATED)).startsWith("\"#"))) return;
        Map<String, Stamp> owner = fits ? fitted : simulated;
        for (String name : endingWith(".lst")) {
            if (claim(owner, name, "(?s:.*)VERSION.*\n?.*Proxmix")) claimCopy(owner, name, wanted);
        }
        if (endingWith(".lst").isEmpty()) {
            for (String name : List.copyOf(unclaimed)) claim(owner, name, TABLE);
        } else if (!ranLast() || wanted.stream().anyMatch(endingWith(".lst")::contains)) {
            return;
        }
        for (String name : wanted) {
            // A table without its title starts with its labels, or with numbers.
            if (!name.equals(SIMULATED) && !sources.include(folder.resolve(name)))
                claim(owner, name, TABLE + "|(?:[\\w ,\t()]*\n)?[ \\d.,\t+-]*\\dE[+-]\\d");
        }
    }

    /** The copy of a stream is what its listing repeats. It may as well be the user's stream, so it is taken only if it is in the way. */
    private void claimCopy(Map<String, Stamp> run, String listing, Collection<String> wanted) {
        for (String name : wanted) {
            Path file = folder.resolve(name);
            if (name.matches("(?is).*\\.(mod|ctl|con)")
                    && !sources.include(file)
                    && beginning(folder.resolve(listing))
                            .contains(beginning(file).strip())) claim(run, name, "");
        }
    }

    /** Whether the folder's result is of a model with the file name of the next run's. */
    private boolean ranLast() {
        Path model = sources.files().get(Sources.MODEL);
        try {
            return model != null
                    && Json.at(
                                    Json.read(Files.readString(folder.resolve("result.json"))),
                                    "run",
                                    "inputs",
                                    "model",
                                    "path")
                            instanceof String path
                    && path.replaceFirst(".*[/\\\\]", "").equals(String.valueOf(model.getFileName()));
        } catch (IOException absent) {
            return false;
        }
    }

    private List<String> endingWith(String ending) {
        return unclaimed.stream().filter(name -> name.endsWith(ending)).toList();
    }

    /** Adds a file to a run's if it begins as the regular expression says. */
    private boolean claim(Map<String, Stamp> run, String name, String beginning) {
        if (!unclaimed.contains(name)
                || !Pattern.compile(beginning, Pattern.UNIX_LINES)
                        .matcher(beginning(folder.resolve(name)))
                        .lookingAt()) return false;
        Stamp stamp = Stamp.of(folder.resolve(name));
        if (stamp == null) return false;
        run.put(name, stamp);
        unclaimed.remove(name);
        return true;
    }

    /** A character for each byte; empty if it is no file that can be read. */
    private static String beginning(Path file) {
        if (!Files.isRegularFile(file)) return "";
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(BEGINNING_BYTES), StandardCharsets.ISO_8859_1);
        } catch (IOException unreadable) {
            return "";
        }
    }
}
