package org.proxmix.nonmem.record;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.model.Start;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** One THETA. Its label is the name or the comment that it was given, if any. */
public record ThetaValue(Start start, String name, String label, Line line) {
    /** NONMEM takes bounds of this size for none. */
    private static final double UNBOUNDED = 1e6;

    public static List<ThetaValue> read(List<ControlRecord> records, Set<String> needless) {
        List<ThetaValue> all = new ArrayList<>();
        for (ControlRecord record : records) read(new Tokens(record), all, needless);
        for (int i = 0; i < all.size(); i++) {
            ThetaValue own = all.get(i);
            boolean alone = (i == 0 || !all.get(i - 1).line.equals(own.line))
                    && (i + 1 == all.size() || !all.get(i + 1).line.equals(own.line));
            all.set(
                    i,
                    new ThetaValue(
                            own.start, own.name, Labels.of(own.name, alone ? own.line.comment() : ""), own.line));
        }
        return all;
    }

    private static void read(Tokens tokens, List<ThetaValue> all, Set<String> needless) {
        Deque<String> names = new ArrayDeque<>();
        while (tokens.hasNext()) {
            if (!Labels.startsValue(tokens.peek())) {
                if (Labels.isName(tokens, Vocabulary.THETA)) {
                    names.add(Labels.name(tokens));
                    continue;
                }
                switch (tokens.option(Vocabulary.THETA, needless)) {
                    case "NAMES" -> Labels.addNames(tokens, names);
                    case "FIXED" -> throw tokens.line().fault("FIX follows no value", "Put it after its THETA");
                    default -> {}
                }
                continue;
            }
            String text = Words.fold(Tokens.unwrapped(tokens.next()));
            Line line = tokens.line();
            boolean fixed = false;
            int times = Labels.repeats(tokens);
            while (!Labels.isName(tokens, Vocabulary.THETA)
                    && Vocabulary.THETA.nameOf(tokens.peek()).matches("FIXED|UNINT"))
                fixed |= tokens.option(Vocabulary.THETA, needless).equals("FIXED");
            times *= Labels.repeats(tokens);
            Limits.require(line.place(), (long) all.size() + times, Labels.MOST_VALUES, "THETAs");
            for (int k = 0; k < times; k++)
                all.add(new ThetaValue(start(text, fixed, line), names.isEmpty() ? "" : names.remove(), "", line));
        }
    }

    /** From init, (lower, init) or (lower, init, upper), with FIX anywhere. */
    private static Start start(String text, boolean fixedOutside, Line line) {
        String numbers = text.replaceAll("FIX(ED?)?|UNINT", " ");
        boolean fixed = fixedOutside || text.contains("FIX");
        String[] parts = numbers.replaceFirst("[\\s,]+$", "").strip().split("\\s*,\\s*|\\s+", -1);
        if (parts.length > 3)
            throw line.fault(Words.quote(text) + " has more than three numbers", "Write (lower, initial, upper)");
        double lower = parts.length > 1 && !parts[0].isEmpty() ? number(parts[0], line) : Double.NEGATIVE_INFINITY;
        double upper = parts.length > 2 ? number(parts[2], line) : Double.POSITIVE_INFINITY;
        String written = parts[Math.min(1, parts.length - 1)];
        double init = written.isEmpty() ? (lower + upper) / 2 : number(written, line);
        if (!(init >= lower && init <= upper && Double.isFinite(init)))
            throw line.fault(
                    Words.quote(text) + " has no initial value within its bounds", "Write (lower, initial, upper)");
        return new Start(
                init,
                fixed || lower == upper,
                lower == -UNBOUNDED ? Double.NEGATIVE_INFINITY : lower,
                upper == UNBOUNDED ? Double.POSITIVE_INFINITY : upper);
    }

    private static double number(String text, Line line) {
        if (text.matches("[-+]?INF(INITY)?"))
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        return Labels.number(text, line);
    }

    public ThetaValue with(double value) {
        return new ThetaValue(new Start(value, start.fixed(), start.lower(), start.upper()), name, label, line);
    }
}
