package org.proxmix.data.genotype;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Table;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;

/** Reads the header and the variants' names of a BGEN 1.2 or 1.3 file, whose numbers are little-endian. The first allele is counted. */
final class BgenReader {
    private static final int LEAST_HEADER = 20;

    /** The value of the flags' bits 2 to 5 since version 1.2. */
    private static final int LAYOUT = 2;

    private static final List<VariantBlock.Encoding> COMPRESSIONS =
            List.of(VariantBlock.Encoding.BGEN, VariantBlock.Encoding.BGEN_ZLIB, VariantBlock.Encoding.BGEN_ZSTD);

    private final Path file;
    private final InputStream in;
    private final long size;
    private long at;

    private BgenReader(Path file, InputStream in) throws IOException {
        this.file = file;
        this.in = in;
        size = Files.size(file);
    }

    static CovariateSource read(Path file, Optional<Charset> legacy) {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file), 1 << 9)) {
            return new BgenReader(file, in).read(legacy);
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
    }

    /** The file beside it that names the samples. */
    static Path sampleFile(Path bgen) {
        return bgen.resolveSibling(String.valueOf(bgen.getFileName()).replaceFirst("\\.[^.]*$", ".sample"));
    }

    private CovariateSource read(Optional<Charset> legacy) throws IOException {
        long firstVariant = number(4) + 4;
        long header = number(4);
        long count = number(4);
        long samples = number(4);
        String magic = text(4);
        if (header < LEAST_HEADER
                || header + 4 > firstVariant
                || !(magic.equals("bgen") || magic.equals("\0\0\0\0"))
                || count > size
                || samples > Limits.ROWS)
            throw new InputException(file.toString(), "it does not start as a BGEN file does", "Export it again");
        skip(header - LEAST_HEADER);
        long flags = number(4);
        if ((flags >> 2 & 15) != LAYOUT || (flags & 3) >= COMPRESSIONS.size())
            throw new InputException(
                    file.toString(), "only BGEN 1.2 and 1.3 are read", "Convert it with plink2 --export bgen-1.3");
        Table ids = ids((int) samples, flags >> 31 == 1, legacy);
        skip(firstVariant - at);
        VariantList variants = new VariantList();
        LongStream.Builder starts = LongStream.builder();
        List<String> skipped = new ArrayList<>();
        for (long j = 0; j < count; j++) {
            String id = text(number(2));
            String name = text(number(2));
            String chromosome = text(number(2));
            long position = number(4);
            List<String> alleles = new ArrayList<>();
            for (long a = number(2); a > 0; a--) alleles.add(text(number(4)));
            if (alleles.size() == 2) {
                variants.add(
                        name.isEmpty() || name.equals(".") ? id : name,
                        alleles.get(0),
                        alleles.get(1),
                        chromosome,
                        position);
                starts.add(at);
            } else {
                skipped.add(name);
            }
            skip(number(4));
        }
        if (!skipped.isEmpty())
            ids.notes()
                    .warn("Left out " + Words.count(skipped.size(), "site") + " of " + Words.printable(file.toString())
                            + " without exactly two alleles: " + Words.list(skipped)
                            + ". Split such sites to use them.");
        long[] offsets = starts.add(at).build().toArray();
        VariantBlock.Encoding encoding = COMPRESSIONS.get((int) (flags & 3));
        return new CovariateSource(
                ids,
                new Genotypes(
                        file,
                        Genotypes.inPlace(file),
                        variants,
                        (int) samples,
                        Genotypes.denseBlockSize((int) samples),
                        j -> offsets[j],
                        block -> encoding),
                "the first allele of each BGEN site",
                false);
    }

    private Table ids(int samples, boolean areInside, Optional<Charset> legacy) throws IOException {
        List<String> inside = new ArrayList<>();
        if (areInside) skip(2 * Integer.BYTES);
        while (areInside && inside.size() < samples) inside.add(text(number(2)));
        Path beside = sampleFile(file);
        if (Files.exists(beside)) return new SampleFile(beside, samples, legacy).ids(inside);
        if (!areInside)
            throw new InputException(
                    file.toString(), "it does not name its samples", "Put " + beside.getFileName() + " beside it");
        Table ids = new Table(file.toString(), List.of("ID"));
        for (int i = 0; i < samples; i++) ids.add(i + 1, List.of(inside.get(i)));
        return ids;
    }

    private void advance(long count) throws EOFException {
        if (count < 0 || count > size - at) throw new EOFException("it is cut short");
        at += count;
    }

    private long number(int bytes) throws IOException {
        advance(bytes);
        long value = 0;
        for (int b = 0; b < bytes; b++) value |= (long) in.read() << (Byte.SIZE * b);
        return value;
    }

    private String text(long length) throws IOException {
        Limits.require(file.toString(), length, Limits.TEXT_CHARACTERS, "characters in a name");
        advance(length);
        return new String(in.readNBytes((int) length), StandardCharsets.UTF_8);
    }

    private void skip(long count) throws IOException {
        advance(count);
        in.skipNBytes(count);
    }
}
