package org.proxmix.report;

import java.io.File;
import java.io.OutputStreamWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Ancestry;
import org.proxmix.candidate.Candidate;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Definition;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Block;
import org.proxmix.model.Node;
import org.proxmix.model.Start;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.Sheet;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Inputs;
import org.proxmix.run.StoredCodebook;
import org.proxmix.study.Study;
import org.proxmix.toml.ModelWriter;
import org.proxmix.toml.Parser;

/** The model file of a selection's choice: the user's own, with the chosen terms as effects and the estimates as starts. */
public final class ChosenModel {
    private static final MathContext DIGITS = new MathContext(5);

    /** The relative difference up to which a fixed value is the user's own, after its way through a transform. */
    private static final double SAME = 1e-9;

    private final String original;
    private final Study study;
    private final Theta theta;
    private final double[] natural;

    /** The values in the user's file. */
    private final Theta written;

    private final Candidates candidates;
    private final Ancestry ancestry;
    private final Options options;

    /** The text is that of the user's model. */
    public ChosenModel(String original, FitResult fitted, Ancestry ancestry, Options options) {
        this.original = original;
        this.ancestry = ancestry;
        this.options = options;
        study = fitted.study();
        theta = fitted.inference().theta();
        natural = theta.natural();
        written = study.start();
        candidates = Objects.requireNonNull(fitted.selection()).candidates();
    }

    /** A control stream gets none: it cannot name a variant, and {@code --from} takes the terms from the result. */
    void addTo(Bundle bundle) {
        if (study.followsNonmem()) return;
        bundle.addPlaced(folder -> {
            Map<String, OutputFolder.Content> files = new LinkedHashMap<>();
            boolean ownComponents = theta.design().coefficients().stream().anyMatch(Design.Coefficient::isAdjustment)
                    && study.covariateFiles().stream().noneMatch(file -> file.source.isAncestry());
            if (ownComponents)
                files.put(
                        ChosenFiles.COMPONENTS,
                        out -> components().write(new OutputStreamWriter(out, StandardCharsets.UTF_8)));
            files.put(ChosenFiles.model(folder, bundle::isInput), OutputFolder.text(text(ownComponents)));
            return files;
        });
    }

    private Sheet components() {
        return new Sheet(
                Stream.concat(Stream.of("ID"), ancestry.scores().keySet().stream())
                        .toList(),
                ancestry.ids().size(),
                i -> Stream.<Object>concat(
                                Stream.of(ancestry.ids().get(i)),
                                ancestry.scores().values().stream().map(values -> values[i]))
                        .toList());
    }

    private String text(boolean ownComponents) {
        ModelWriter model = new ModelWriter(original);
        Map<String, Object> data = model.table("data");
        Path file = Inputs.dataFile(study.analysis(), options);
        if (file == null) data.remove("file");
        else data.put("file", path(file));
        List<Object> covariates = new ArrayList<>(Inputs.covariateFiles(study.analysis(), options).stream()
                .map(ChosenModel::path)
                .toList());
        if (ownComponents) covariates.add(ChosenFiles.COMPONENTS);
        if (covariates.isEmpty()) data.remove("covariates");
        else data.put("covariates", covariates.size() == 1 ? covariates.get(0) : covariates);
        for (String name : model.table("parameters").keySet()) parameter(name, model.table("parameters", name));
        if (model.table("model").containsKey("correlated"))
            ModelWriter.list(model.table("model"), "correlated").replaceAll(this::correlations);
        for (String name : model.table("observations").keySet()) {
            for (String key : List.of("add", "prop", "logsd"))
                start(model.table("observations", name), key, key + "(" + name + ")");
        }
        Map<String, Object> codebook = StoredCodebook.columns(study, theta);
        if (!codebook.isEmpty()) model.table("codebook").putAll(codebook);
        return ChosenFiles.HEADING + model.text();
    }

    private static String path(Path file) {
        return file.toAbsolutePath().toString().replace(File.separatorChar, '/');
    }

    /** Rounding must not carry a start past its bound. */
    private double rounded(int entry) {
        double value = new BigDecimal(natural[entry], DIGITS).doubleValue();
        Start bounds = theta.isTypicalValue(entry)
                ? theta.structure().parameters().get(theta.parameter(entry)).typical()
                : theta.bounds(entry);
        return Math.max(
                bounds.lower(),
                Math.min(
                        bounds.upper(),
                        Double.isFinite(theta.scale(entry).toTransformed(value)) ? value : natural[entry]));
    }

    /** Whether an entry is not as the user's file has it: it was estimated, or {@code --from} gave it another fixed value. */
    private boolean hasMoved(int entry) {
        if (entry < 0 || !Double.isFinite(natural[entry])) return false;
        int own = written.indexOf(theta.name(entry));
        return !theta.isFixed(entry)
                || (own >= 0 && Math.abs(natural[entry] - written.natural()[own]) > SAME * Math.abs(natural[entry]));
    }

    /** Sets a key to the estimate of that name, if it has moved. A fixed one keeps all its digits. */
    private void start(Map<String, Object> table, String key, String estimate) {
        int entry = theta.indexOf(estimate);
        if (!hasMoved(entry)) return;
        double value = theta.isFixed(entry) ? natural[entry] : rounded(entry);
        if (table.get(key) instanceof Map<?, ?> fields) table.put(key, with(fields, "init", value));
        else table.put(key, value);
    }

    private static Map<String, Object> with(Map<?, ?> table, String key, Object value) {
        Map<String, Object> changed = copy(table);
        changed.put(key, value);
        return changed;
    }

    private static Map<String, Object> copy(Map<?, ?> table) {
        Map<String, Object> copy = new LinkedHashMap<>();
        table.forEach((key, value) -> copy.put(key.toString(), value));
        return copy;
    }

    /** A block of {@code correlated}, with the starts of its lower triangle. They stay as they were if the estimates are nearly singular. */
    private Object correlations(Object block) {
        Map<?, ?> table = block instanceof Map<?, ?> fields ? fields : Json.object("parameters", block);
        List<?> names = (List<?>) Objects.requireNonNull(table.get("parameters"));
        double[][] matrix = Matrices.identity(names.size());
        List<Double> starts = new ArrayList<>();
        boolean moved = false;
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < i; j++) {
                int entry = theta.indexOf(Block.correlationName(
                        names.get(j).toString(), names.get(i).toString()));
                if (!Double.isFinite(natural[entry])) return block;
                moved |= hasMoved(entry);
                matrix[i][j] =
                        theta.isFixed(entry) ? natural[entry] : Words.rounded(natural[entry], DIGITS.getPrecision());
                starts.add(matrix[i][j]);
            }
        }
        return moved && Cholesky.tryOf(matrix) != null ? with(table, "init", starts) : block;
    }

    private void parameter(String name, Map<String, Object> table) {
        start(table, "init", name);
        start(table, "omega", "omega(" + name + ")");
        start(table, "iov", "iov(" + name + ")");
        if (table.get("effects") instanceof List<?> effects)
            table.put(
                    "effects",
                    effects.stream()
                            .flatMap(effect -> listed(name, effect))
                            .collect(Collectors.toCollection(ArrayList::new)));
        for (int i : theta.coefficients()) {
            Design.Coefficient coefficient = theta.coefficient(i);
            if (!(coefficient.isCandidate() || coefficient.isAdjustment())
                    || !Additions.parameterOf(coefficient.name()).equals(name)) continue;
            Map<String, Object> effect = coefficient.isCandidate()
                    ? term(coefficient)
                    : Json.object("term", Parser.written(coefficient.term().name()));
            start(effect, "init", coefficient.name());
            if (Double.isFinite(coefficient.start().lower()))
                effect.put("lower", coefficient.start().lower());
            if (Double.isFinite(coefficient.start().upper()))
                effect.put("upper", coefficient.start().upper());
            ModelWriter.list(table, "effects").add(effect);
        }
    }

    /** A listed effect with its estimate. A categorical one has a single start, so it becomes an effect for each level. */
    private Stream<Object> listed(String parameter, Object item) {
        Map<String, Object> effect = item instanceof Map<?, ?> table ? copy(table) : Json.object("term", item);
        String term = String.valueOf(effect.get("term"));
        Object level = effect.get("level");
        String name =
                parameter + "~" + (Parser.parse(term, "") instanceof Node.Name column ? column.name() : term.strip())
                        + (level == null
                                ? ""
                                : "=" + (level instanceof Number code ? Words.number(code.doubleValue()) : level));
        if (theta.indexOf(name) >= 0) {
            start(effect, "init", name);
            return Stream.of(effect.size() == 1 ? item : effect);
        }
        int[] levels = Matrices.indices(
                theta.size(),
                i -> !theta.isCandidate(i)
                        && theta.name(i).startsWith(name + "=")
                        && !theta.name(i).startsWith(name + "=="));
        if (Arrays.stream(levels).noneMatch(this::hasMoved)) return Stream.of(item);
        effect.keySet().removeAll(List.of("categorical", "reference"));
        return Arrays.stream(levels).mapToObj(entry -> {
            Map<String, Object> own = with(effect, "level", theta.name(entry).substring(name.length() + 1));
            start(own, "init", theta.name(entry));
            return own;
        });
    }

    private Map<String, Object> term(Design.Coefficient coefficient) {
        Candidate candidate = candidates.term(coefficient.candidate());
        Definition definition = candidate.definition();
        String column = Parser.written(definition.column());
        Map<String, Object> effect = switch (definition.kind()) {
            case LINEAR -> Json.object("term", column);
            case POWER, CENTRED, EXPRESSION -> Json.object("term", definition.name());
            case LEVEL -> Json.object("term", column, "level", definition.level());
            case DOMINANT, RECESSIVE ->
                !isWhole(definition.column())
                        ? Json.object("term", column + ">" + definition.coding().threshold())
                        : definition.kind() == Definition.Kind.DOMINANT
                                ? Json.object("term", column + definition.coding().suffix)
                                : Json.object("term", column, "level", 2L);
        };
        if (candidate.imputed() > 0) effect.put("missing", candidate.mean());
        return effect;
    }

    private boolean isWhole(String name) {
        Column column = study.covariates().require(name, "");
        return IntStream.range(0, column.size()).noneMatch(row -> column.numberOrNaN(row) % 1 > 0);
    }
}
