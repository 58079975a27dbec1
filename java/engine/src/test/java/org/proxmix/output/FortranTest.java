package org.proxmix.output;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Locale;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FortranTest {
    private static String written(double value, int decimals) {
        return Fortran.append(new StringBuilder(), value, decimals).toString();
    }

    @Test
    void numbersAreWrittenAsJavaFormatsThem() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 5000; trial++) {
            double value = random.nextGaussian() * Math.pow(10, random.nextInt(-90, 200));
            int decimals = random.nextInt(1, 11);
            assertEquals(String.format(Locale.ROOT, "% ." + decimals + "E", value), written(value, decimals));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0,' 0.0000E+00'",
        "9.99996,' 1.0000E+01'",
        "9.99994,' 9.9999E+00'",
        "-1e-3,-1.0000E-03",
        "1e-120,' 0.0000E+00'",
        "NaN,'        NaN'"
    })
    void roundingCarriesIntoTheExponent(double value, String expected) {
        assertEquals(expected, written(value, 4));
    }
}
