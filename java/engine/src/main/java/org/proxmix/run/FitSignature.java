package org.proxmix.run;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.output.Json;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * What was fitted, as far as a comparison with another fit needs to know. It is {@code run.signature} in {@code result.json}. The checksums
 * are sums over rows, so they do not depend on the layout or the order of a file.
 *
 * @param observations the checksum of each observation's subject, time, value and censoring
 * @param inputs by name, the checksums of the doses and of the columns that the model reads
 */
public record FitSignature(String observations, Map<String, String> inputs, EquationGraph equations) {
    private static final List<Role> DOSE_NUMBERS = List.of(Role.AMT, Role.RATE, Role.DUR, Role.II, Role.ADDL, Role.SS);

    /** Theta gives the fixed values. */
    public static FitSignature of(Study study, Theta theta) {
        EquationGraph equations = EquationGraph.of(study.analysis().model(), theta);
        Map<String, String> inputs = new TreeMap<>(Map.of("the doses", doses(study)));
        for (Role role : List.of(Role.CMT, Role.ADM, Role.DVID, Role.OCC)) {
            Column column = study.records().roles().find(role);
            if (column != null) inputs.put(role.name(), checksum(study, column));
        }
        Set<String> read = new HashSet<>();
        for (String leaf : equations.leaves(EquationGraph.INPUT)) read.add(leaf.split("=", 2)[0]);
        for (String name : study.covariates().names()) {
            Column column = read.contains(Words.fold(name)) ? study.covariates().find(name) : null;
            if (column != null) inputs.computeIfAbsent(Words.fold(column.name()), unused -> checksum(study, column));
        }
        return new FitSignature(observations(study), inputs, equations);
    }

    /** Null if there is none, as in the results of releases up to 0.2.0. */
    public static @Nullable FitSignature read(@Nullable Object json) {
        EquationGraph equations = EquationGraph.read(Json.at(json, "equations"));
        if (equations == null
                || !(Json.at(json, "observations") instanceof String observations
                        && Json.at(json, "inputs") instanceof Map<?, ?> stored)) return null;
        Map<String, String> inputs = new TreeMap<>();
        stored.forEach((name, checksum) -> inputs.put(name.toString(), checksum.toString()));
        return new FitSignature(observations, inputs, equations);
    }

    public Map<String, Object> toJson() {
        return Json.object("observations", observations, "inputs", inputs, "equations", equations.toJson());
    }

    /** The inputs that both have, with other values. */
    public List<String> inputsUnlike(FitSignature other) {
        return inputs.keySet().stream()
                .filter(name -> other.inputs.containsKey(name)
                        && !other.inputs.get(name).equals(inputs.get(name)))
                .toList();
    }

    private static String observations(Study study) {
        Observations all = study.observations();
        Roles roles = study.records().roles();
        long sum = 0;
        for (int k = 0; k < all.count(); k++) {
            long row = mix(study.subjects().get(all.subject(k)).id().hashCode(), all.time(k));
            row = mix(mix(row, all.value(k)), all.censoring(k));
            sum += all.censoring(k) == 0 ? row : mix(row, roles.number(Role.LIMIT, all.row(k), Double.NaN));
        }
        return Long.toHexString(sum);
    }

    private static String doses(Study study) {
        Records records = study.records();
        long sum = study.analysis().data().administrations().hashCode();
        for (Subject subject : study.subjects()) {
            for (int row : subject.rows()) {
                if (!records.doses(row) && !records.resets(row)) continue;
                long dose = mix(mix(subject.id().hashCode(), records.time(row)), records.resets(row) ? 1 : 0);
                for (Role role : DOSE_NUMBERS) dose = mix(dose, records.roles().number(role, row, 0));
                sum += dose;
            }
        }
        return Long.toHexString(sum);
    }

    /** Of a covariates file's column, it takes the values alone, since there a row has no time. */
    private static String checksum(Study study, Column column) {
        long sum = 0;
        if (!study.records().table().owns(column)) {
            for (int row = 0; row < column.size(); row++) sum += cell(0, column, row);
            return "file " + Long.toHexString(sum);
        }
        for (Subject subject : study.subjects()) {
            for (int row : subject.rows())
                sum += cell(mix(subject.id().hashCode(), study.records().time(row)), column, row);
        }
        return Long.toHexString(sum);
    }

    private static long cell(long key, Column column, int row) {
        double number = column.numberOrNaN(row);
        return mix(key, Double.isNaN(number) ? column.text(row).hashCode() : number);
    }

    /** The finalizer of SplitMix64 (Steele, Lea and Flood 2014), on a key and a number's bits. */
    private static long mix(long key, double value) {
        long z = (key + 1) * 0x9e3779b97f4a7c15L + Double.doubleToLongBits(value + 0.0);
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }
}
