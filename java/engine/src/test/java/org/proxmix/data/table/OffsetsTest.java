package org.proxmix.data.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OffsetsTest {
    @Test
    void totalsSurviveEveryChangeOfStorage() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 200; trial++) {
            int ones = random.nextInt(30);
            int small = ones + random.nextInt(30);
            int[] lengths = IntStream.range(0, 1 + random.nextInt(80))
                    .map(i -> i < ones ? 1 : random.nextInt(i < small ? 128 : 400))
                    .toArray();
            Offsets offsets = new Offsets();
            for (int length : lengths) offsets.add(length);
            if (random.nextBoolean()) offsets.trim();
            for (int i = 0; i < lengths.length; i++)
                assertEquals(
                        List.of(Arrays.stream(lengths, 0, i).sum(), lengths[i]),
                        List.of(offsets.start(i), offsets.length(i)));
        }
    }
}
