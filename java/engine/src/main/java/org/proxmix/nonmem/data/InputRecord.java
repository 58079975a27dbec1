package org.proxmix.nonmem.data;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** $INPUT: the items of the data file, by position. An item with a synonym goes by its reserved name. */
public final class InputRecord {
    static final List<String> DATES = List.of("DATE", "DAT1", "DAT2", "DAT3");

    /** By position; empty for one that is just DROP. */
    public final List<String> names = new ArrayList<>();

    public final Line line;
    private final BitSet dropped = new BitSet();
    /** Of each name and synonym, that of a kept item winning. */
    private final Map<String, Integer> positions = new LinkedHashMap<>();

    public InputRecord(List<ControlRecord> records) {
        line = records.get(0).first();
        for (ControlRecord record : records) {
            for (Tokens tokens = new Tokens(record); tokens.hasNext(); ) {
                List<String> labels = new ArrayList<>(List.of(Words.fold(tokens.next())));
                if (tokens.accept("=")) labels.add(Words.fold(tokens.next()));
                add(labels, tokens.line());
            }
        }
    }

    private void add(List<String> labels, Line where) {
        int position = names.size();
        boolean drops = labels.removeIf(label -> label.equals("DROP") || label.equals("SKIP"));
        dropped.set(position, drops);
        labels.replaceAll(label -> label.equals("L1") ? "ID" : label);
        names.add(labels.stream()
                .filter(InputRecord::isReserved)
                .findFirst()
                .orElse(labels.isEmpty() ? "" : labels.get(0)));
        for (String label : labels) {
            if (!drops && !label.matches("[A-Z]\\w*"))
                throw where.fault(Words.quote(label) + " cannot name a data item", "Use letters, digits and _");
            Term term = Vocabulary.ITEMS.exactly(label);
            if (!drops && term != null && term.use() == Term.Use.REFUSED)
                throw term.refusal("the data item " + label, where);
            if (drops) positions.putIfAbsent(label, position);
            else if (kept(label).isEmpty() || position(label) == position) positions.put(label, position);
            else throw where.fault("$INPUT names " + label + " twice", "Rename one, or drop it");
        }
    }

    /** What the records of $BIND say of the kept items, by name: DOSE, NEXT or LAST. */
    public Map<String, String> bindings(List<ControlRecord> records) {
        Map<String, String> bindings = new LinkedHashMap<>();
        int position = 0;
        for (ControlRecord record : records) {
            for (Tokens tokens = new Tokens(record); tokens.hasNext(); position++) {
                String value = Words.fold(tokens.next());
                if (position >= names.size() || !value.matches("DOSE|NEXT|LAST|SKIP|DROP|-"))
                    throw tokens.line()
                            .fault(
                                    Words.quote(value) + " does not fit item " + (position + 1) + " of $INPUT",
                                    "Give each item one of DOSE, NEXT, LAST, DROP and -");
                if (value.matches("DOSE|NEXT|LAST") && !isDropped(position)) bindings.put(names.get(position), value);
            }
        }
        return Collections.unmodifiableMap(bindings);
    }

    /** Whether NONMEM gives an item of that name a meaning. */
    public static boolean isReserved(String name) {
        return Vocabulary.ITEMS.exactly(name) != null;
    }

    /** Of an item, even a dropped one; or -1. */
    public int position(String label) {
        return positions.getOrDefault(label, -1);
    }

    boolean isDropped(int position) {
        return dropped.get(position);
    }

    /** The name of the item that has this name or synonym; empty if there is none, or it is dropped. */
    public String kept(String label) {
        int position = position(label);
        return position < 0 || dropped.get(position) ? "" : names.get(position);
    }

    /** The names and synonyms of the kept items. */
    public Set<String> labels() {
        Set<String> labels = new LinkedHashSet<>(positions.keySet());
        labels.removeIf(label -> kept(label).isEmpty());
        return labels;
    }
}
