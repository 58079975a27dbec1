package org.proxmix.model;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Codebook;

/**
 * All that a model file says: the model, where its data are and how to read them, and what to select among.
 *
 * @param source what messages call it, usually its path
 * @param name what its results are called
 * @param stream null for a model in Proxmix's own language
 */
public record Analysis(
        String source,
        String name,
        Model model,
        Data data,
        Search search,
        @Nullable Nonmem stream) {
    /** What a control stream says beyond its model. With one, the records follow NONMEM's rules to the letter. */
    public interface Nonmem {
        Plan plan();

        /** They are reported in place of the parameters that they are made of. */
        List<Quantity> quantities();
    }

    public Analysis(String source, String name, Model model, Data data, Search search) {
        this(source, name, model, data, search, null);
    }

    public Plan plan() {
        return stream == null ? Plan.EXACT : stream.plan();
    }

    public Analysis with(Search other) {
        return new Analysis(source, name, model, data, other, stream);
    }

    /**
     * The data.
     *
     * @param administrations the compartment that each value of ADM stands for
     */
    public record Data(
            @Nullable Path file,
            List<Path> covariates,
            Map<Role, String> columns,
            @Nullable Node keep,
            Map<String, String> administrations,
            Codebook codebook) {
        public static final Data PLAIN = new Data(null, List.of(), Map.of(), null, Map.of());

        public Data {
            covariates = List.copyOf(covariates);
            columns = Collections.unmodifiableMap(new TreeMap<>(columns));
            administrations = Collections.unmodifiableMap(new LinkedHashMap<>(administrations));
        }

        public Data(
                @Nullable Path file,
                List<Path> covariates,
                Map<Role, String> columns,
                @Nullable Node keep,
                Map<String, String> administrations) {
            this(file, covariates, columns, keep, administrations, Codebook.EMPTY);
        }

        public Data with(Codebook other) {
            return new Data(file, covariates, columns, keep, administrations, other);
        }
    }

    public Analysis with(Model other) {
        return new Analysis(source, name, other, data, search, stream);
    }

    public Analysis with(Codebook other) {
        return new Analysis(source, name, model, data.with(other), search, stream);
    }

    /** For data that have been filtered already. */
    public Analysis keepingAll() {
        return new Analysis(
                source,
                name,
                model,
                new Data(data.file(), data.covariates(), data.columns(), null, data.administrations(), data.codebook()),
                search,
                stream);
    }
}
