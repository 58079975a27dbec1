package org.proxmix.candidate;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.covariate.Covariate;
import org.proxmix.covariate.Covariates;
import org.proxmix.covariate.Formula;
import org.proxmix.data.genotype.Variant;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.model.Search;
import org.proxmix.study.Study;
import org.proxmix.toml.Parser;

/**
 * How a candidate term is made from the data.
 *
 * @param column what it is a form of; for an expression, that itself
 * @param level the one that it indicates, or empty
 */
public record Definition(
        String name,
        String column,
        Kind kind,
        String level,
        @Nullable Variant variant) {
    public enum Kind {
        /** The column as it is. */
        LINEAR,
        /** The name is an expression: log(column / reference). */
        POWER,
        /** The name is an expression: column - reference. */
        CENTRED,
        LEVEL,
        /** The name is the user's own. */
        EXPRESSION,
        DOMINANT,
        RECESSIVE
    }

    static Definition of(Variant variant, Search.Coding coding) {
        Kind kind = coding == Search.Coding.ADDITIVE
                ? Kind.LINEAR
                : coding == Search.Coding.DOMINANT ? Kind.DOMINANT : Kind.RECESSIVE;
        return new Definition(variant.name() + coding.suffix, variant.name(), kind, "", variant);
    }

    public Search.Coding coding() {
        return kind == Kind.DOMINANT
                ? Search.Coding.DOMINANT
                : kind == Kind.RECESSIVE ? Search.Coding.RECESSIVE : Search.Coding.ADDITIVE;
    }

    /** Whether both are forms of one column, of which a parameter takes only one. */
    boolean rivals(Definition other) {
        return kind != Kind.LEVEL && column.equals(other.column) && !name.equals(other.name);
    }

    public Node expression(String place) {
        Node own = new Node.Name(column, place);
        return switch (kind) {
            case LINEAR -> own;
            case POWER, CENTRED, EXPRESSION -> Parser.parse(name, place);
            case LEVEL -> new Node.Level(column, level, place);
            case DOMINANT, RECESSIVE -> Builtin.GREATER.of(own, new Node.Literal(coding().threshold()));
        };
    }

    /** NaN for a subject without a value. */
    Covariate read(Study study) {
        String place = study.analysis().search().place();
        return new Formula(expression(place)).withGaps(study.covariates(), name, place);
    }

    /** The one that a result names, whatever the present settings would offer; null if the data have no such term. */
    static @Nullable Definition named(Study study, String name) {
        Covariates covariates = study.covariates();
        if (covariates.find(name) != null) return new Definition(name, name, Kind.LINEAR, "", null);
        for (int at = name.indexOf('='); at > 0; at = name.indexOf('=', at + 1)) {
            String column = name.substring(0, at);
            Column found = covariates.find(column);
            if (found == null || name.startsWith("==", at)) continue;
            // Where there are at most two copies, a level of 2 and a recessive coding differ only for fractional
            // dosages.
            boolean recessive = name.equals(column + Search.Coding.RECESSIVE.suffix)
                    && !covariates.isText(found)
                    && !Words.containsFolded(study.analysis().search().categorical(), column)
                    && IntStream.range(0, found.size()).noneMatch(row -> found.numberOrNaN(row) > 2);
            return new Definition(
                    name,
                    column,
                    recessive ? Kind.RECESSIVE : Kind.LEVEL,
                    recessive ? "" : name.substring(at + 1),
                    null);
        }
        String stem = name.substring(0, Math.max(0, name.length() - Search.Coding.DOMINANT.suffix.length()));
        if (name.equals(stem + Search.Coding.DOMINANT.suffix)
                && covariates.find(stem) != null
                && !isListed(study, name)) return new Definition(name, stem, Kind.DOMINANT, "", null);
        return expression(study, name);
    }

    private static boolean isListed(Study study, String name) {
        return study.analysis().search().candidates().values().stream().anyMatch(texts -> texts.contains(name));
    }

    /** Null unless the text is an expression of columns that the data have. */
    static @Nullable Definition expression(Study study, String text) {
        try {
            Node value = Parser.parse(text, "");
            List<String> columns = new Formula(value).columns();
            if (columns.isEmpty()
                    || columns.stream().anyMatch(column -> study.covariates().find(column) == null)) return null;
            if (value instanceof Node.Name column)
                return new Definition(column.name(), column.name(), Kind.LINEAR, "", null);
            return new Definition(text, text, Kind.EXPRESSION, "", null);
        } catch (InputException none) {
            return null;
        }
    }
}
