package org.proxmix.report;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Ancestry;
import org.proxmix.candidate.Candidate;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Definition;
import org.proxmix.data.table.Column;
import org.proxmix.model.Start;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.Sheet;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Inputs;
import org.proxmix.study.Study;
import org.proxmix.toml.ModelWriter;
import org.proxmix.toml.Parser;

/** The model file of a selection's choice: the user's own, with the chosen terms as effects and the estimates as starts. */
public final class ChosenModel {
    /** A file that begins otherwise is the user's, and is never replaced. */
    private static final String HEADING = "# The model that proxmix select chose. \n";

    private static final String COMPONENTS = "ancestry.csv";
    private static final MathContext DIGITS = new MathContext(5);

    private final String original;
    private final Study study;
    private final Theta theta;
    private final double[] natural;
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
                files.put(COMPONENTS, out -> components().write(new OutputStreamWriter(out, StandardCharsets.UTF_8)));
            String name = "model.toml";
            for (int number = 1; bundle.isInput(folder.resolve(name)) || isUsers(folder.resolve(name)); number++)
                name = "selected" + (number == 1 ? "" : "-" + number) + ".toml";
            files.put(name, OutputFolder.text(text(ownComponents)));
            return files;
        });
    }

    private static boolean isUsers(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return !new String(in.readNBytes(HEADING.length()), StandardCharsets.UTF_8).equals(HEADING);
        } catch (IOException unreadable) {
            return Files.exists(file);
        }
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
        if (ownComponents) covariates.add(COMPONENTS);
        if (covariates.isEmpty()) data.remove("covariates");
        else data.put("covariates", covariates.size() == 1 ? covariates.get(0) : covariates);
        for (String name : model.table("parameters").keySet()) parameter(name, model.table("parameters", name));
        for (String name : model.table("observations").keySet()) {
            for (String key : List.of("add", "prop", "logsd"))
                start(model.table("observations", name), key, key + "(" + name + ")");
        }
        return HEADING + model.text();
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

    /** Sets a key to a free estimate, if there is one of that name. */
    private void start(Map<String, Object> table, String key, String estimate) {
        int entry = theta.indexOf(estimate);
        if (entry >= 0 && !theta.isFixed(entry) && Double.isFinite(natural[entry])) table.put(key, rounded(entry));
    }

    private void parameter(String name, Map<String, Object> table) {
        start(table, "init", name);
        start(table, "omega", "omega(" + name + ")");
        start(table, "iov", "iov(" + name + ")");
        if (table.containsKey("effects")) ModelWriter.list(table, "effects").replaceAll(effect -> listed(name, effect));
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

    private Object listed(String parameter, Object written) {
        Map<String, Object> effect = new LinkedHashMap<>();
        if (written instanceof Map<?, ?> table) table.forEach((key, value) -> effect.put(key.toString(), value));
        else effect.put("term", written);
        start(
                effect,
                "init",
                parameter + "~" + effect.get("term") + (effect.containsKey("level") ? "=" + effect.get("level") : ""));
        return effect.size() == 1 ? written : effect;
    }

    private Map<String, Object> term(Design.Coefficient coefficient) {
        Candidate candidate = candidates.term(coefficient.candidate());
        Definition definition = candidate.definition();
        String column = Parser.written(definition.column());
        Map<String, Object> effect = switch (definition.kind()) {
            case LINEAR -> Json.object("term", column);
            case POWER, EXPRESSION -> Json.object("term", definition.name());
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
