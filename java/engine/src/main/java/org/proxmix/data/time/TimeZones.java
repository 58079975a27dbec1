package org.proxmix.data.time;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Words;

/** The offsets of time zones, written as +01:00, as Europe/Zurich, or by an abbreviation. */
public final class TimeZones {
    private static final Pattern OFFSET = Pattern.compile("(?:UTC|GMT)? ?([-+])(\\d{1,2}?)(?::?(\\d\\d))?(?![\\d:]).*");

    /** Hours east of Greenwich. Those that several countries use, such as IST, are left out; CST is the American one. */
    private static final Map<String, Integer> ABBREVIATIONS = abbreviations(
            "Z UTC GMT WET:0, BST WEST CET MEZ:1, CEST MESZ EET:2, EEST:3, JST KST:9, AEST:10, AEDT:11, NZST:12, NZDT:13,"
                    + " EDT:-4, EST CDT:-5, CST MDT:-6, MST PDT:-7, PST:-8");

    private TimeZones() {}

    private static Map<String, Integer> abbreviations(String list) {
        Map<String, Integer> offsets = new HashMap<>();
        for (String entry : list.split(", ", -1)) {
            String[] parts = entry.split(":", -1);
            for (String name : parts[0].split(" ", -1)) offsets.put(name, Integer.valueOf(parts[1]));
        }
        return offsets;
    }

    /**
     * Hours east of Greenwich, or NaN for a zone that is not known.
     *
     * @param localHours since the start of 1970, on the zone's own clock
     */
    public static double offset(String zone, double localHours) {
        Matcher offset = OFFSET.matcher(zone);
        if (offset.matches())
            return (offset.group(1).equals("-") ? -1 : 1)
                    * (Integer.parseInt(offset.group(2))
                            + (offset.group(3) == null ? 0 : Integer.parseInt(offset.group(3)) / 60.0));
        Integer known = ABBREVIATIONS.get(Words.fold(zone));
        if (known != null) return known;
        if (!ZoneId.getAvailableZoneIds().contains(zone)) return Double.NaN;
        LocalDateTime local = LocalDateTime.ofEpochSecond(Math.round(3600 * localHours), 0, ZoneOffset.UTC);
        return ZoneId.of(zone).getRules().getOffset(local).getTotalSeconds() / 3600.0;
    }
}
