package org.proxmix.nonmem.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/**
 * The column names above a data file's records. $INPUT goes by position and may call a column anything, but where it gives one
 * column the name that the header gives another, the two have most likely slipped.
 */
final class Header {
    /** The last line of a file that is taken for a header. */
    static final int LAST_LINE = 100;
    /** Columns beyond those of $INPUT that are looked at. */
    private static final int FURTHER = 100;

    private final InputRecord input;
    private List<String> names = List.of();
    private long matches;

    Header(InputRecord input) {
        this.input = input;
    }

    /** Of the rows before the first record, the header is that with the most of $INPUT's names, and two at least. */
    void offer(String row) {
        List<String> fields =
                Arrays.asList(Row.split(Words.fold(row).replaceFirst("^\\s*[#@]", ""), input.names.size() + FURTHER));
        long own = fields.stream().filter(name -> input.position(name) >= 0).count();
        if (own < 2 || own < matches) return;
        names = fields;
        matches = own;
    }

    void warn(Notes notes) {
        List<String> slips = new ArrayList<>();
        for (String label : input.labels()) {
            int position = input.position(label);
            int named = names.indexOf(label);
            if (named < 0 || input.position(names.get(position)) == position) continue;
            // A column that is dropped or renamed so that another can take its name has not slipped.
            boolean displaces = !input.kept(names.get(position)).isEmpty();
            boolean overlooks = named >= input.names.size() && !InputRecord.isReserved(input.names.get(position));
            if (displaces || overlooks)
                slips.add(label + " from column " + (position + 1) + ", headed " + Words.quote(names.get(position)));
        }
        if (!slips.isEmpty())
            notes.warn("$INPUT reads " + String.join("; ", slips)
                    + ". The header has " + (slips.size() == 1 ? "that name" : "those names")
                    + " elsewhere, but as in NONMEM, only positions count. Check the order of $INPUT.");
    }
}
