package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/**
 * $TABLE.
 *
 * @param columns in the order in which they are written, with those that NONMEM appends
 * @param order the items of BY, which sort the rows
 * @param exclusions those of EXCLUDE_BY; a record where one is not 0 has no row
 * @param options the values of the others that are used, by their full names; empty for one that takes none
 * @param format null where the table keeps that of the one before it
 */
public record TableRecord(
        List<Column> columns,
        List<String> order,
        List<String> exclusions,
        Map<String, String> options,
        @Nullable TableFormat format,
        Line line) {
    /**
     * One column.
     *
     * @param item what it shows, in capitals; ETA(1) is ETA1
     * @param heading its label, which is another where the stream gives a synonym, as in IPRED=CIPRED
     */
    public record Column(String item, String heading) {}

    /** The predictions and residuals that NONMEM itself computes for tables. */
    public static final String DIAGNOSTIC = "(EC|[CNE]I?)?(PRED|W?RES)I?|NPDE?|OBJI";

    /** The slopes of Y: G21 is that by ETA(2), and H11 that by EPS(1). */
    public static final String SLOPE = "(G|HH?)(\\d{1,3})1";

    private static final List<String> APPENDED = List.of("DV", "PRED", "RES", "WRES");
    private static final int MOST_SAMPLES = 1_000_000;

    /** Null if it is OMITTED. The test says whether a name is a variable or a data item, which wins over an option's short form. */
    public static @Nullable TableRecord read(
            ControlRecord record,
            int etas,
            Predicate<String> isVariable,
            UnaryOperator<String> replacements,
            Set<String> needless) {
        Reader reader = new Reader(record, etas, isVariable, replacements, needless);
        while (reader.tokens.hasNext()) reader.next();
        Map<String, String> options = reader.options;
        if (options.containsKey("OMITTED")) return null;
        List<Column> columns = reader.columns;
        if (!options.containsKey("NOAPPEND")) {
            List<Column> listed = List.copyOf(columns);
            columns.removeIf(column -> APPENDED.indexOf(column.item()) > 0);
            for (String item : APPENDED)
                columns.add(listed.stream()
                        .filter(column -> column.item().equals(item) && !item.equals("DV"))
                        .findFirst()
                        .orElse(new Column(item, item)));
        }
        return new TableRecord(
                List.copyOf(columns),
                items(reader.order),
                items(reader.exclusions),
                Map.copyOf(options),
                reader.format(),
                record.first());
    }

    private static List<String> items(List<Column> columns) {
        return columns.stream().map(Column::item).toList();
    }

    public List<String> items() {
        return items(columns);
    }

    /** Its items, and those that choose and sort its rows. */
    public List<String> needed() {
        return Stream.of(items(), order, exclusions).flatMap(List::stream).toList();
    }

    /** Its name, without any folder; empty if the table was only for NONMEM's listing. */
    public String file() {
        return options.getOrDefault("FILE", "");
    }

    public boolean has(String option) {
        return options.containsKey(option);
    }

    /** One record for each line of the data: where XVID makes several of a line, the first. */
    public static int[] lines(Dataset data) {
        return data.where(row -> !data.isFurtherCall(row)).stream().toArray();
    }

    /** The records that it has, in its order. The values are by item and record. */
    public int[] shown(Dataset data, Map<String, double[]> values) {
        boolean first = has("FIRSTONLY") || has("FIRSTLASTONLY");
        boolean last = has("LASTONLY") || has("FIRSTLASTONLY");
        int[] lines = lines(data);
        Stream<Integer> rows = IntStream.range(0, lines.length)
                .filter(k -> (!first && !last)
                        || (first && data.startsSubject(lines[k]))
                        || (last && (k + 1 == lines.length || data.startsSubject(lines[k + 1]))))
                .mapToObj(k -> lines[k]);
        for (String item : exclusions) {
            double[] column = values.get(item);
            if (column != null) rows = rows.filter(row -> column[row] == 0);
        }
        for (int key = order.size() - 1; key >= 0; key--) {
            double[] column = values.get(order.get(key));
            if (column != null) rows = rows.sorted(Comparator.comparingDouble(row -> column[row] + 0.0));
        }
        return rows.mapToInt(Integer::intValue).toArray();
    }

    /** Takes the record's words one by one. */
    private static final class Reader {
        final Tokens tokens;
        final List<Column> columns = new ArrayList<>();
        final List<Column> order = new ArrayList<>();
        final List<Column> exclusions = new ArrayList<>();
        final Map<String, String> options = new HashMap<>();

        private final int etas;
        private final Predicate<String> isVariable;
        private final UnaryOperator<String> replacements;
        private final Set<String> needless;
        /** The list that the next item joins. */
        private List<Column> list = columns;

        Reader(
                ControlRecord record,
                int etas,
                Predicate<String> isVariable,
                UnaryOperator<String> replacements,
                Set<String> needless) {
            // A comma that starts a format is no separator.
            tokens = new Tokens(new ControlRecord(
                    record.name(),
                    record.lines().stream()
                            .map(line -> new Line(
                                    line.place(),
                                    line.text().replaceAll("(?i)(\\bFOR\\w*\\s*=\\s*)(,\\S+)", "$1'$2'"),
                                    ""))
                            .toList()));
            this.etas = etas;
            this.isVariable = isVariable;
            this.replacements = replacements;
            this.needless = needless;
        }

        void next() {
            String word = tokens.peek();
            Term term = Vocabulary.TABLE.find(word);
            if (term == null || (isItem(word) && !(term.name().equals(word) && term.value() == Term.Value.REQUIRED))) {
                item();
                return;
            }
            String option = tokens.option(Vocabulary.TABLE, needless);
            switch (option) {
                case "" -> {}
                case "BY" -> list = order;
                case "EXCLUDE_BY" -> list = exclusions;
                case "APPEND" -> options.remove("NOAPPEND");
                case "FILE" -> options.put(option, file(Tokens.unwrapped(tokens.value())));
                case "RFORMAT" -> options.merge(option, Tokens.unwrapped(tokens.value()), String::concat);
                case "ESAMPLE" -> options.put(option, Integer.toString(tokens.wholeNumber(1, MOST_SAMPLES)));
                default ->
                    options.put(option, term.value() == Term.Value.REQUIRED ? Tokens.unwrapped(tokens.value()) : "");
            }
        }

        private String file(String path) {
            String name = path.replaceFirst(".*[/\\\\:]", "");
            if (name.matches("\\.*|.*\\p{Cntrl}.*"))
                throw tokens.line().fault(Words.quote(path) + " is not a file's name", "Correct it");
            return name;
        }

        private boolean isItem(String name) {
            return isVariable.test(name.replaceFirst("\\(.*", "")) || name.matches(DIAGNOSTIC + "|ETA\\d+|THETA\\(.*");
        }

        private void item() {
            Column first = name();
            if (first.item().startsWith("ETAS(")) {
                String range = Tokens.unwrapped(first.heading().substring("ETAS".length()));
                for (int number : Ranges.of(range.replace("LAST", Integer.toString(etas)), tokens.line()))
                    list.add(new Column("ETA" + number, "ETA" + number));
            } else if (tokens.accept("=")) {
                Column second = name();
                list.add(
                        rank(second.item()) > rank(first.item())
                                ? new Column(second.item(), first.heading())
                                : new Column(first.item(), second.heading()));
            } else {
                list.add(first);
            }
        }

        /** Either side of a synonym may be the item. It is the side that is more surely one, as in IPRED=CIPRED and COM(1)=G11. */
        private int rank(String name) {
            if (name.matches(DIAGNOSTIC)) return name.startsWith("C") ? 4 : 3;
            return isItem(name) ? 2 : name.matches(SLOPE) ? 1 : 0;
        }

        /** A name with any subscript. A label that $ABBREVIATED replaces, such as ETA(CL), stays the heading. */
        private Column name() {
            String written = Words.fold(tokens.next());
            if (tokens.peek().startsWith("("))
                written += Words.fold(tokens.next()).replaceAll("\\s", "");
            String item = replacements.apply(written).replaceFirst("^ETA\\((\\d+)\\)$", "ETA$1");
            return new Column(item, written.matches("ETA\\(\\d+\\)") ? item : written);
        }

        @Nullable
        TableFormat format() {
            String row = options.getOrDefault("RFORMAT", "");
            if (!row.isEmpty() && !row.equalsIgnoreCase("NONE")) return TableFormat.ofRow(row);
            String own = options.get("FORMAT");
            return own != null ? TableFormat.of(own, tokens.line()) : row.isEmpty() ? null : TableFormat.USUAL;
        }
    }
}
