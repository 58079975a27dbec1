package org.proxmix.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.candidate.Additions;
import org.proxmix.data.table.Table;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.nonmem.EtaNames;
import org.proxmix.nonmem.ExtFile;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.DataReader;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Instruction;

/** Reads a control stream, its data, and any estimates that it is to start from. */
final class StreamInputs {
    /** An .ext file keeps six digits. */
    private static final double ROUNDING = 1e-4;

    private StreamInputs() {}

    /** The values, by name, replace the stream's initial ones before any of the options' do. */
    static Translation read(
            ModelSource model, String text, Map<String, Double> values, Options options, Provenance provenance) {
        ControlStream plain = new ControlStream(text, model.source());
        List<String> scaled = scaled(plain, options);
        ControlStream stream = scaled.isEmpty() ? plain : new ControlStream(text, model.source(), scaled);
        Parameters parameters = stream.parameters.with(values, model.source());
        if (options.from().isPresent()) parameters = from(options.from().get(), stream, provenance);
        if (options.dataColumns().isPresent()) {
            Table table = Inputs.inMemory(options.dataColumns().get(), "data", provenance);
            return new Translation(stream, model.name(), parameters, DataReader.read(stream.input, stream.data, table));
        }
        Path file = options.data().orElseGet(() -> stream.data.path(model.folder()));
        if (options.data().isEmpty() && !Files.exists(file))
            throw stream.data.line.fault(
                    "there is no data file " + Words.quote(file.toString()),
                    "Check the path, which is relative to the control stream, or pass --data");
        Dataset data = DataReader.read(stream.input, stream.data, file, options.encoding());
        provenance.input("data", file);
        return new Translation(stream, model.name(), parameters, data);
    }

    /** Of the variables that {@code --parameters} names, or that have a term in the result of {@code --from}, those without an ETA to shift. */
    private static List<String> scaled(ControlStream stream, Options options) {
        List<String> names = new ArrayList<>();
        for (String name : options.parameters()) names.add(Words.fold(name.strip()));
        options.from()
                .filter(StoredResult::isResult)
                .map(StoredResult::additions)
                .ifPresent(stored -> Stream.concat(stored.varying().stream(), stored.adjustments().stream())
                        .forEach(coefficient -> names.add(Additions.parameterOf(coefficient))));
        if (names.isEmpty()) return names;
        List<String> etas = EtaNames.of(stream);
        List<String> shifted = IntStream.range(0, etas.size())
                .filter(eta -> VarianceBlock.entry(stream.parameters.omega(), eta, eta) != 0)
                .mapToObj(etas::get)
                .toList();
        return names.stream()
                .distinct()
                .filter(name -> !shifted.contains(name) && isPlainVariable(stream, name))
                .toList();
    }

    private static boolean isPlainVariable(ControlStream stream, String name) {
        return !name.matches("Y|F_FLAG")
                && stream.input.kept(name).isEmpty()
                && stream.instructions("PRED", "PK", "DES", "ERROR").stream()
                        .anyMatch(each -> each instanceof Instruction.Assignment assignment
                                && assignment.target().name().equals(name)
                                && assignment.target().arguments().isEmpty());
    }

    private static Parameters from(Path file, ControlStream stream, Provenance provenance) {
        boolean isResult = StoredResult.isResult(file);
        Map<String, Double> stored = isResult ? StoredResult.values(file) : ExtFile.read(file);
        Map<String, Double> own = stream.parameters.values();
        UnaryOperator<Node> constant = Translation.constants(stream.parameters);
        List<String> moved = new ArrayList<>();
        stored.forEach((name, value) -> {
            // An .ext file may list the values of a prior after the model's own.
            if (!own.containsKey(name)
                    && stream.priors.isEmpty()
                    && (!isResult || name.matches("(THETA|OMEGA|SIGMA)[\\d(,)]+"))
                    && value != 0)
                throw new InputException(
                        file.toString(),
                        "the control stream has no " + Words.quote(name),
                        "Use the estimates of this same model");
            if (constant.apply(new Node.Fixed(name)) instanceof Node.Literal fixed
                    && Math.abs(value - fixed.value()) > ROUNDING * Math.abs(value)) moved.add(name);
        });
        if (stored.keySet().stream().noneMatch(own::containsKey))
            throw new InputException(
                    file.toString(),
                    "it has none of the control stream's parameters",
                    "Use the estimates of this same model");
        Parameters parameters = stream.parameters.with(stored, file.toString());
        Map<String, Double> reached = parameters.values();
        for (String name : moved) {
            if (own.getOrDefault(name, 0.0).equals(reached.get(name)))
                throw new InputException(
                        file.toString(),
                        name + " is not 0, but lies outside the control stream's blocks",
                        "Use the estimates of this same model");
        }
        if (!moved.isEmpty())
            provenance.warn("The control stream fixes " + Words.list(moved) + " at other values than "
                    + Words.printable(file.toString()) + " has. The latter were used.");
        return parameters;
    }
}
