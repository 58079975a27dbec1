package org.proxmix.nonmem.record;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** $ABBREVIATED, and the names that other records give to THETAs, ETAs and compartments. It rewrites statements in capitals. */
public final class Abbreviations implements UnaryOperator<String> {
    /** In CHOSEN_BY(item, a, b), the item's value says which of the others is meant. */
    public static final String CHOICE = "CHOSEN_BY_";

    private static final Pattern REPLACE = Pattern.compile(
            "\\s*([A-Z]\\w*+)\\s*(?:\\(([^()]*)\\))?\\s*=\\s*(?:\"([^\"]*)\"|'([^']*)'|([^\\s(]++)(?:\\s*\\(([^()]*)\\))?)");
    private static final Pattern SYMBOL = Pattern.compile("(?<![\\w])([A-Z]\\w*+)(\\s*\\(\\s*\\w++\\s*\\))?");

    /** The variables that were declared INTEGER. */
    public final Set<String> integers = new HashSet<>();

    private final Map<String, String> replacements = new HashMap<>();
    private final Set<String> items;
    private boolean protects;

    /** The items are the names of the data's. */
    public Abbreviations(List<ControlRecord> records, Set<String> items, Set<String> needless) {
        this.items = items;
        for (ControlRecord record : records) {
            String mode = "";
            for (Line line : record.lines()) {
                String text = Words.fold(line.text());
                Matcher keyword = Pattern.compile("\\b(REP|DEC)[A-Z]*\\s+(?!=)").matcher(text);
                int from = 0;
                for (; keyword.find(); from = keyword.end()) {
                    read(mode, text.substring(from, keyword.start()), line, needless);
                    mode = keyword.group(1);
                }
                read(mode, text.substring(from), line, needless);
            }
        }
    }

    private void read(String mode, String text, Line line, Set<String> needless) {
        if (mode.equals("DEC")) {
            Matcher integer = Pattern.compile("\\b(INTEGER|DOWHILE)\\s+(\\w+)").matcher(text);
            while (integer.find()) integers.add(integer.group(2));
            return;
        }
        Matcher replace = REPLACE.matcher(text);
        int at = 0;
        for (; mode.equals("REP") && replace.region(at, text.length()).lookingAt(); at = replace.end())
            replace(replace, line);
        Tokens tokens =
                new Tokens(new ControlRecord("ABBREVIATED", List.of(new Line(line.place(), text.substring(at), ""))));
        while (tokens.hasNext()) {
            String option = tokens.option(Vocabulary.ABBREVIATED, needless);
            if (option.equals("PROTECT")) protects = true;
            else if (!option.isEmpty())
                throw line.fault(option + " is not understood", "Write it like REPLACE THETA(CL)=THETA(1)");
        }
    }

    private void replace(Matcher found, Line line) {
        String name = found.group(1);
        String inside = found.group(2) == null ? null : found.group(2).strip();
        String left = inside == null ? name : name + "(" + inside + ")";
        String right =
                found.group(3) != null ? found.group(3) : found.group(4) != null ? found.group(4) : found.group(5);
        if (found.group(6) == null || inside == null || found.group(6).strip().matches("\\w+")) {
            replacements.put(left, found.group(6) == null ? right : right + "(" + found.group(6) + ")");
            return;
        }
        List<String> elements = Ranges.of(found.group(6), line).stream()
                .map(number -> right + "(" + number + ")")
                .toList();
        String[] labels = inside.split("\\s*,\\s*", -1);
        if (labels.length == elements.size() && labels.length > 1) {
            for (int k = 0; k < labels.length; k++) replacements.put(name + "(" + labels[k] + ")", elements.get(k));
            return;
        }
        String item = items.contains(inside)
                ? inside
                : Arrays.stream(inside.split("_", -1))
                        .filter(items::contains)
                        .findFirst()
                        .orElse("");
        if (labels.length > 1 || item.isEmpty())
            throw line.fault(
                    Words.quote(left) + " neither names each of its " + elements.size()
                            + " elements, nor a data item that chooses among them",
                    "Correct it");
        replacements.put(left, CHOICE + "(" + item + "," + String.join(",", elements) + ")");
    }

    /** Lets an element be written with a name, as in THETA(CL). The index counts from 0. */
    public void name(String array, String name, int index) {
        if (!name.isEmpty()) replacements.putIfAbsent(array + "(" + name + ")", array + "(" + (index + 1) + ")");
    }

    /** Whether functions, powers and division are to give a number for any argument. */
    public boolean protects() {
        return protects;
    }

    @Override
    public String apply(String statement) {
        if (replacements.isEmpty()) return statement;
        return SYMBOL.matcher(statement).replaceAll(found -> {
            String whole = replacements.get(found.group().replaceAll("\\s", ""));
            String head = replacements.getOrDefault(found.group(1), found.group(1));
            return Matcher.quoteReplacement(
                    whole != null ? whole : found.group(2) == null ? head : head + apply(found.group(2)));
        });
    }
}
