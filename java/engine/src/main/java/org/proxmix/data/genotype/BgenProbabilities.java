package org.proxmix.data.genotype;

import io.airlift.compress.MalformedInputException;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.proxmix.api.InputException;

/** Decodes one site of two alleles in BGEN's layout 2. */
final class BgenProbabilities {
    /** The bytes beside the ploidies and the probabilities: the counts of samples and alleles, the range of ploidy, phasing and bits. */
    private static final int FIXED_BYTES = 10;

    private static final int LEAST_PLOIDY = 6;
    private static final int PLOIDIES = 8;
    private static final int MOST_PLOIDY = 63;

    /** One takes longer to make than a variant does to expand. */
    private static final ThreadLocal<ZstdDecompressor> ZSTD = ThreadLocal.withInitial(ZstdDecompressor::new);

    private BgenProbabilities() {}

    /** Each sample's expected copies of the first allele, scaled to two chromosomes; NaN where missing. */
    static double[] dosages(VariantBlock block, int start) {
        try {
            return dosages(expanded(block, start), block.samples());
        } catch (DataFormatException | MalformedInputException | IndexOutOfBoundsException damaged) {
            throw damaged(block);
        }
    }

    /** Whether the least ploidy of a site's samples is 1. */
    static boolean hasHaploids(VariantBlock block, int start) {
        try {
            return expanded(block, start).get(LEAST_PLOIDY) == 1;
        } catch (DataFormatException | MalformedInputException | IndexOutOfBoundsException damaged) {
            throw damaged(block);
        }
    }

    private static InputException damaged(VariantBlock block) {
        return new InputException(
                block.source(), "a variant's probabilities are damaged", "Export or copy the file again");
    }

    /** With a spare word at the end. */
    private static ByteBuffer expanded(VariantBlock block, int start) throws DataFormatException {
        ByteBuffer stored = ByteBuffer.wrap(block.bytes()).order(ByteOrder.LITTLE_ENDIAN);
        int length = stored.getInt(start);
        int whole = block.encoding() == VariantBlock.Encoding.BGEN ? length : stored.getInt(start + 4);
        if (whole < 0 || whole > FIXED_BYTES + block.samples() * (1L + Integer.BYTES * MOST_PLOIDY))
            throw new DataFormatException();
        byte[] plain = new byte[whole + Long.BYTES];
        int found = whole;
        if (block.encoding() == VariantBlock.Encoding.BGEN) {
            stored.get(start + 4, plain, 0, whole);
        } else if (block.encoding() == VariantBlock.Encoding.BGEN_ZSTD) {
            Objects.checkFromIndexSize(start + 8, length - 4, block.bytes().length);
            found = ZSTD.get().decompress(block.bytes(), start + 8, length - 4, plain, 0, whole);
        } else {
            Inflater inflater = new Inflater();
            try {
                inflater.setInput(block.bytes(), start + 8, length - 4);
                found = inflater.inflate(plain);
            } finally {
                inflater.end();
            }
        }
        if (found != whole) throw new DataFormatException();
        return ByteBuffer.wrap(plain).order(ByteOrder.LITTLE_ENDIAN);
    }

    /**
     * A sample of ploidy Z has Z numbers. Phased, each is a haplotype's chance of the first allele; otherwise they are the chances of
     * Z, Z - 1, ... 1 copies of it.
     */
    private static double[] dosages(ByteBuffer data, int samples) throws DataFormatException {
        boolean phased = data.get(PLOIDIES + samples) == 1;
        int bits = data.get(PLOIDIES + samples + 1);
        if (data.getInt(0) != samples || data.getShort(4) != 2 || bits < 1 || bits > Integer.SIZE)
            throw new DataFormatException();
        long largest = (1L << bits) - 1;
        long bit = Byte.SIZE * (long) (FIXED_BYTES + samples);
        double[] dosages = new double[samples];
        for (int i = 0; i < samples; i++) {
            int ploidy = data.get(PLOIDIES + i);
            long sum = 0;
            for (int copies = ploidy & MOST_PLOIDY; copies > 0; copies--, bit += bits)
                sum += (phased ? 1 : copies) * (data.getLong((int) (bit >> 3)) >>> (bit & 7) & largest);
            // The highest bit of the ploidy marks a missing sample.
            dosages[i] = ploidy <= 0 ? Double.NaN : (double) sum / largest * 2 / ploidy;
        }
        return dosages;
    }
}
