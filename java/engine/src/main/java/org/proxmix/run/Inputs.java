package org.proxmix.run;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Columns;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.data.event.Role;
import org.proxmix.data.format.MemoryTable;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Table;
import org.proxmix.equation.Parameter;
import org.proxmix.input.FileSize;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.model.Analysis;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.study.Study;
import org.proxmix.toml.ModelReader;
import org.proxmix.toml.SelectSection;

/** Reads a model and the tables that go with it, from files or from memory. */
public final class Inputs {
    /** The least that a record takes beside its text, once it is an event and a step. */
    private static final int BYTES_A_RECORD = 48;

    private final Analysis analysis;
    private final Options options;
    private final Provenance provenance;

    private Inputs(Analysis analysis, Options options, Provenance provenance) {
        this.analysis = analysis.with(SelectSection.amended(analysis.search(), options.search()));
        this.options = options;
        this.provenance = provenance;
    }

    public static Study read(ModelSource model, Options options, Study.Purpose purpose, Provenance provenance) {
        return read(model, Map.of(), options, purpose, provenance);
    }

    public static Study read(
            ModelSource model,
            Map<String, Double> values,
            Options options,
            Study.Purpose purpose,
            Provenance provenance) {
        return read(model, values, Codebook.EMPTY, options, purpose, provenance);
    }

    /** As another machine has read it: the values, by name, replace a control stream's initial ones, and the codebook the model's. */
    public static Study read(
            ModelSource model,
            Map<String, Double> values,
            Codebook codebook,
            Options options,
            Study.Purpose purpose,
            Provenance provenance) {
        Notes notes = new Notes();
        String text = model.text(options, notes);
        model.record(provenance);
        provenance.model(text);
        // Only a stream's comments can have letters that depend on the encoding.
        if (ControlRecord.isStream(text))
            return study(
                    StreamInputs.read(model, text, values, options, provenance),
                    codebook,
                    options,
                    purpose,
                    provenance);
        Inputs inputs = new Inputs(
                ModelReader.read(text, model.source(), model.name(), model.folder(), notes), options, provenance);
        notes.warnings().forEach(provenance::warn);
        return inputs.study(inputs.data(model), codebook, purpose);
    }

    private static Study study(
            Translation stream, Codebook codebook, Options options, Study.Purpose purpose, Provenance provenance) {
        boolean tabulates = stream.onlySimulates() && purpose != Study.Purpose.PREDICT;
        return new Inputs(stream.analysis, options, provenance)
                .study(stream.table, codebook, tabulates ? Study.Purpose.TABULATE : purpose);
    }

    private Study study(Table data, Codebook given, Study.Purpose purpose) {
        List<CovariateSource> covariates = covariates();
        Analysis coded = analysis.with(options.from()
                .filter(StoredResult::isResult)
                .map(file -> StoredCodebook.read(file, analysis.model(), provenance))
                .orElse(given)
                .over(analysis.data().codebook()));
        if (options.parameters().isEmpty()) return new Study(coded, data, covariates, purpose);
        List<String> etas = analysis.stream() instanceof Translation stream ? stream.etaNames() : List.of();
        List<String> names = options.parameters().stream()
                .map(name -> analysis.stream() == null ? name.strip() : Words.fold(name.strip()))
                .map(name -> IntStream.range(0, etas.size())
                        .filter(eta -> name.replaceAll("[()]", "").equals("ETA" + (eta + 1)))
                        .mapToObj(etas::get)
                        .findFirst()
                        .orElse(name))
                .toList();
        Study study = new Study(coded.with(analysis.search().on(names)), data, covariates, purpose);
        List<String> known = study.model().parameters().stream()
                .filter(each -> !each.isCoefficient())
                .map(Parameter::name)
                .toList();
        for (String name : names) {
            if (!known.contains(name))
                throw new InputException(
                        "--parameters",
                        Words.quote(name)
                                + (etas.isEmpty() ? " is no parameter" : " is no variable that the code sets"),
                        Words.suggest(name, known));
        }
        return study;
    }

    /** Null if the data are in memory, or are not named. */
    public static @Nullable Path dataFile(Analysis analysis, Options options) {
        if (options.dataColumns().isPresent()) return null;
        return analysis.stream() instanceof Translation stream
                ? Path.of(stream.events.data.source)
                : options.data().orElse(analysis.data().file());
    }

    public static List<Path> covariateFiles(Analysis analysis, Options options) {
        if (options.covariateColumns().isPresent()) return List.of();
        return options.covariateFiles().isEmpty() ? analysis.data().covariates() : options.covariateFiles();
    }

    private String column(Role role) {
        return analysis.data().columns().getOrDefault(role, role.name());
    }

    static Table inMemory(Columns columns, String role, Provenance provenance) {
        Table table = MemoryTable.read(columns, "the " + role);
        provenance.input(role, MemoryTable.content(table));
        return table;
    }

    private Table data(ModelSource model) {
        if (options.dataColumns().isPresent())
            return inMemory(options.dataColumns().get(), "data", provenance);
        Path file = dataFile(analysis, options);
        if (file == null)
            throw new InputException(
                    analysis.source(),
                    "no data file is named",
                    "Add file = \"data.csv\" under [data], or "
                            + (model instanceof ModelSource.OfText ? "call Options.withData" : "pass --data"));
        FileSize size = FileSize.of(file);
        Limits.requireMemory(file.toString(), size.bytes() + size.lines() * BYTES_A_RECORD, "Use a smaller file");
        Table table = TableReader.read(
                file, options.encoding(), found -> found.has(column(Role.ID)) && found.has(column(Role.TIME)));
        provenance.input("data", file);
        return table;
    }

    private List<CovariateSource> covariates() {
        if (options.covariateColumns().isPresent())
            return List.of(
                    new CovariateSource(inMemory(options.covariateColumns().get(), "covariates", provenance)));
        List<CovariateSource> sources = new ArrayList<>();
        for (Path file : covariateFiles(analysis, options)) {
            List<Path> parts = CovariateSource.files(file);

            List<String> roles =
                    parts.size() == 2 ? List.of("covariates", "samples") : List.of("covariates", "variants", "samples");
            for (int i = 0; i < parts.size(); i++)
                provenance.input(roles.get(i) + (sources.isEmpty() ? "" : " " + (sources.size() + 1)), parts.get(i));
            sources.add(CovariateSource.read(file, options.encoding(), column(Role.ID)));
        }
        return sources;
    }
}
