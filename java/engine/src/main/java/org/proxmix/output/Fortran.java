package org.proxmix.output;

import java.util.Collection;

/** Writes numbers and names as NONMEM's files have them. */
public final class Fortran {
    private Fortran() {}

    /** Like " 1.2346E+01" or "-1.2346E+01", at a tenth of the cost of String.format. */
    public static StringBuilder append(StringBuilder text, double value, int decimals) {
        if (!Double.isFinite(value))
            return text.append(" ".repeat(decimals + 4)).append("NaN");
        double size = Math.abs(value) < 1e-99 ? 0 : Math.abs(value);
        long unit = (long) Math.pow(10, decimals);
        int exponent = size == 0 ? 0 : (int) Math.floor(Math.log10(size * (1 + 0.05 / (double) unit)));
        long digits = Math.min(10 * unit - 1, Math.round(size * Math.pow(10, decimals - exponent)));
        text.append(value < 0 && size > 0 ? '-' : ' ').append(digits / unit).append('.');
        for (unit /= 10; unit > 0; unit /= 10) text.append((char) ('0' + digits / unit % 10));
        return text.append(exponent < 0 ? "E-" : "E+")
                .append(Math.abs(exponent) / 10)
                .append(Math.abs(exponent) % 10);
    }

    /** A line of names, each after a blank in a field for a number with so many decimals. */
    public static String header(Collection<String> names, int decimals) {
        StringBuilder text = new StringBuilder();
        for (String name : names)
            text.append(' ').append(name).append(" ".repeat(Math.max(0, decimals + 7 - name.length())));
        return text.toString().stripTrailing();
    }
}
