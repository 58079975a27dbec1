package org.proxmix.verify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;
import org.proxmix.nonmem.ExtFile;
import org.proxmix.nonmem.TableFile;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.run.ModelSource;

/** What one run of NONMEM left, and which of its steps can be compared: the last of its first problem whose objective is a likelihood. */
final class NonmemRun {
    private static final Pattern RECORD = Pattern.compile("\\s*\\$([A-Za-z]*).*", Pattern.DOTALL);
    /** A listing shows the objective with three decimals. */
    private static final double SHOWN = 0.00051;

    /** Its listing, or else its .ext file. */
    final Path file;

    /** Null if there is none. */
    final @Nullable Listing listing;
    /** With the estimates of the .ext file, if that is this run's. */
    final Step step;
    /** The file that those come from. */
    final Path estimates;
    /** The stream as it ran, up to that step. */
    final ModelSource stream;
    /** Whether that has only the title in common with the listing. */
    final boolean isStreamGuessed;
    /** Whether the parameters were still the stream's own after that step. */
    final boolean keepsInitialValues;
    /** Whether the stream has a prior, even one that the step leaves out. */
    final boolean hasPrior;
    /** Whether nothing ran after that step, so that the tables show its results. */
    final boolean isLast;
    /** Whether another run, Proxmix's or NONMEM's, has replaced the .ext file, and so the files that are written with it. */
    final boolean isOverwritten;
    /** What a reader of the verdict should know. */
    final List<String> notes = new ArrayList<>();

    private final Folder folder;

    NonmemRun(Folder folder, Path file, Options options) {
        this.folder = folder;
        this.file = file;
        listing = Folder.foldedName(file).endsWith(".EXT") ? null : new Listing(text(file, options));
        List<Step> steps = listing == null ? RawOutput.steps(TableFile.read(file)) : listing.steps();
        String echo = listing == null ? "" : listing.echo();
        boolean echoes = ControlRecord.isStream(echo);
        List<Path> streams = folder.streams(file);
        if (listing != null && !listing.started()) throw fault("NONMEM did not start, as this listing tells");
        isStreamGuessed = !echoes && streams.isEmpty();
        if (isStreamGuessed && listing != null) streams = folder.streams(file, listing.title());
        if (!echoes && streams.isEmpty()) throw noStream();
        if (isStreamGuessed) notes.add("The stream was taken from " + folder.name(streams.get(0)));
        String whole = echoes ? echo : text(streams.get(0), options);
        int problems = records(whole, "PRO");
        int chosen = choose(steps, whole);
        stream = new ModelSource.Within(echoes ? file : streams.get(0), upTo(whole, chosen + 1));
        hasPrior = records(whole, "PRI") + records(whole, "THETAP") + records(whole, "OMEGAP") > 0;
        keepsInitialValues = steps.subList(0, chosen + 1).stream().allMatch(Step::onlyEvaluates);
        isLast = chosen == steps.size() - 1 && records(whole, "EST") <= steps.size() && problems == 1;
        if (problems > 1) notes.add("This is the first of its " + problems + " problems");
        if (chosen < steps.size() - 1)
            notes.add("This is step " + (chosen + 1) + " of " + steps.size() + ", since "
                    + whyNot(steps.get(steps.size() - 1)));
        Step found = steps.get(chosen);
        Path source = file;
        boolean overwritten = false;
        for (Path raw : rawFiles()) {
            Step same = sameIn(raw, found);
            overwritten |= same == null && Folder.foldedStem(raw).equals(Folder.foldedStem(file));
            if (same == null || !source.equals(file)) continue;
            source = raw;
            found = new Step(
                    same.table(),
                    found.title(),
                    found.approximation(),
                    same.objective(),
                    found.constant(),
                    Math.max(found.noise(), same.noise()),
                    same.estimates());
        }
        step = found;
        estimates = source;
        isOverwritten = overwritten && source.equals(file);
        if (isOverwritten) notes.add("Its .ext file is another run's, so only the listing was used");
    }

    private static String text(Path file, Options options) {
        return TextFile.whole(file, options.encoding(), Limits.TEXT_CHARACTERS, new Notes());
    }

    InputException noStream() {
        return new InputException(
                file.toString(),
                "the listing does not repeat its control stream, and none has its name",
                "Put the stream beside it");
    }

    private InputException fault(String cause) {
        return new InputException(file.toString(), cause, "There is nothing to compare");
    }

    private int choose(List<Step> steps, String text) {
        if (records(upTo(text, Integer.MAX_VALUE).replaceAll("(?im)^\\s*\\$SIM.*\\bOMIT.*", ""), "SIM") > 0)
            throw fault("the run simulates its data, with NONMEM's own random numbers");
        for (int k = steps.size() - 1; k >= 0; k--) {
            if (whyNot(steps.get(k)).isEmpty()) return k;
        }
        throw fault(steps.isEmpty() ? "the run has no objective" : whyNot(steps.get(steps.size() - 1)));
    }

    /** Empty if a step can be compared. NONMEM shows an objective of exactly 0, or a vast one, where it has failed. */
    private static String whyNot(Step step) {
        if (step.kind() == Step.Kind.NO_LIKELIHOOD) return "the objective of " + step.method() + " is no likelihood";
        return step.objective() != 0 && Math.abs(step.objective()) < 1e30
                ? ""
                : "NONMEM's " + step.method() + " step ended without an objective";
    }

    /** How many records of a stream have a name that starts with some letters. */
    private static int records(String text, String start) {
        return (int)
                text.lines().filter(line -> recordName(line).startsWith(start)).count();
    }

    private static String recordName(String line) {
        Matcher record = RECORD.matcher(line);
        return record.matches() ? Words.fold(record.group(1)) : "";
    }

    /** The first problem, without the $ESTIMATION records after so many. */
    private static String upTo(String text, int steps) {
        StringBuilder kept = new StringBuilder();
        int problems = 0;
        int estimations = 0;
        boolean dropped = false;
        for (String line : text.split("\n", -1)) {
            String name = recordName(line);
            if (name.startsWith("PRO") && ++problems > 1) break;
            if (!name.isEmpty()) dropped = name.startsWith("SUP") || (name.startsWith("EST") && ++estimations > steps);
            kept.append(dropped ? "" : line).append('\n');
        }
        return kept.toString();
    }

    /** The files that may have the estimates with more digits than the listing. */
    private List<Path> rawFiles() {
        if (listing == null) return List.of();
        List<String> names = new ArrayList<>(List.of(Folder.foldedStem(file) + ".EXT"));
        listing.rawFiles().forEach(name -> names.add(Words.fold(name)));
        return folder.beside(file).stream()
                .filter(other -> names.contains(Folder.foldedName(other)))
                .toList();
    }

    /** The step in an .ext file that has a listed step's objective; null if there is none, or if the file is not NONMEM's. */
    private static @Nullable Step sameIn(Path raw, Step listed) {
        List<TableFile.Part> parts = readable(raw);
        if (ExtFile.isProxmixs(parts)) return null;
        return RawOutput.steps(parts).stream()
                .filter(step -> Math.abs(step.objective() - listed.objective()) <= SHOWN
                        && (listed.table() == 0 || step.table() == 0 || step.table() == listed.table())
                        && step.estimates().values().stream().noneMatch(each -> Double.isNaN(each.value())))
                .reduce((earlier, later) -> later)
                .orElse(null);
    }

    /** A file's tables; none if it is damaged, since the listing is enough. */
    static List<TableFile.Part> readable(Path file) {
        try {
            return TableFile.read(file);
        } catch (InputException damaged) {
            return List.of();
        }
    }

    /** The columns of the step's table in the .phi file, by label and subject of the data; empty if there is none. */
    Map<String, double[]> subjects() {
        List<String> names = List.of(Folder.foldedStem(estimates) + ".PHI", Folder.foldedStem(file) + ".PHI");
        return folder.beside(file).stream()
                .filter(phi -> !isOverwritten && names.contains(Folder.foldedName(phi)))
                .flatMap(phi -> readable(phi).stream())
                .filter(part -> part.number() == step.table() || step.table() == 0)
                .findFirst()
                .map(NonmemRun::columns)
                .orElse(Map.of());
    }

    private static Map<String, double[]> columns(TableFile.Part part) {
        List<List<String>> rows =
                part.rows().stream().map(TableFile.Row::fields).toList();
        Map<String, double[]> columns = new HashMap<>();
        if (rows.stream().anyMatch(row -> row.size() != part.labels().size())) return columns;
        for (String label : part.labels()) {
            int column = part.labels().indexOf(label);
            columns.put(
                    label,
                    rows.stream()
                            .mapToDouble(row -> TableFile.number(row.get(column)))
                            .toArray());
        }
        return columns;
    }
}
