package org.proxmix.input;

/** Reads numbers strictly: unlike Java's own parser, it takes no "1f", "0x1p3" or "Infinity". */
public final class Numbers {
    private static final double[] POWERS_OF_TEN = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };

    /** The characters of one like E+002. */
    private static final int SHORT_EXPONENT = 5;

    private Numbers() {}

    public static double parse(String text) {
        return parse(text, 0, text.length());
    }

    /** The finite number in a range of text, or NaN if it holds anything else. Fortran's 1D3 counts. */
    public static double parse(CharSequence text, int start, int end) {
        int at = start < end && isSign(text.charAt(start)) ? start + 1 : start;
        long whole = 0;
        int digits = 0;
        int beforePoint = -1;
        for (; at < end; at++) {
            char c = text.charAt(at);
            if (isDigit(c)) {
                whole = whole * 10 + (c - '0');
                digits++;
            } else if (c == '.' && beforePoint < 0) {
                beforePoint = digits;
            } else {
                break;
            }
        }
        if (digits == 0) return Double.NaN;
        if (at < end && !isExponent(text, at, end)) return Double.NaN;
        if (digits < POWERS_OF_TEN.length && end - at <= SHORT_EXPONENT) {
            int power = (at == end ? 0 : Integer.parseInt(text, at + 1, end, 10))
                    - (beforePoint < 0 ? 0 : digits - beforePoint);
            // Both numbers are exact, so their product or quotient is correctly rounded.
            if (Math.abs(power) < POWERS_OF_TEN.length) {
                double size =
                        power < 0 ? (double) whole / POWERS_OF_TEN[-power] : (double) whole * POWERS_OF_TEN[power];
                return text.charAt(start) == '-' ? -size : size;
            }
        }
        double value = Double.parseDouble(
                text.subSequence(start, end).toString().replace('D', 'e').replace('d', 'e'));
        return Double.isFinite(value) ? value : Double.NaN;
    }

    private static boolean isExponent(CharSequence text, int at, int end) {
        if ("eEdD".indexOf(text.charAt(at++)) < 0) return false;
        if (at < end && isSign(text.charAt(at))) at++;
        int first = at;
        while (at < end && isDigit(text.charAt(at))) at++;
        return at > first && at == end;
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isSign(char c) {
        return c == '-' || c == '+';
    }

    public static double powerOfTen(int exponent) {
        return exponent >= 0 && exponent < POWERS_OF_TEN.length ? POWERS_OF_TEN[exponent] : Math.pow(10, exponent);
    }
}
