package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.Line;

/** Lists of whole numbers, such as "1, 4:6" or "4 TO 13 BY 3". */
final class Ranges {
    private static final Pattern RANGE =
            Pattern.compile("[\\s,]*+(\\d{1,3})(?:\\s*(?::|TO)\\s*(\\d{1,3})(?:\\s*BY\\s*-?([1-9]\\d?))?)?[\\s,]*+");

    private Ranges() {}

    static List<Integer> of(String text, Line line) {
        List<Integer> numbers = new ArrayList<>();
        Matcher range = RANGE.matcher(text);
        for (int at = 0; at < text.length(); at = range.end()) {
            if (!range.region(at, text.length()).lookingAt())
                throw line.fault(Words.quote(text) + " is not a list of numbers", "Write it like 1, 3 TO 5");
            int from = Integer.parseInt(range.group(1));
            int to = range.group(2) == null ? from : Integer.parseInt(range.group(2));
            int step = range.group(3) == null ? 1 : Integer.parseInt(range.group(3));
            for (int k = 0; k <= Math.abs(to - from); k += step) numbers.add(to < from ? from - k : from + k);
        }
        return numbers;
    }
}
