package org.proxmix.data.genotype;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;

/**
 * A file with one row or sample for each subject.
 *
 * @param table all of an ordinary table; of a genotype file, only its IDs
 * @param genotypes null for an ordinary table
 * @param counted which allele the variants count
 * @param isAncestry whether the columns are principal components
 */
public record CovariateSource(Table table, @Nullable Genotypes genotypes, String counted, boolean isAncestry) {

    private static final Pattern PLINK = Pattern.compile("(?i)\\.(bed|bim|fam)$");

    private static final String KEEPS_DOSAGES = ", which keeps any dosages";

    /** By ending, the formats that are not read, each with a command that converts it without loss. */
    private static final Map<String, String> CONVERSIONS = Map.of(
            "bcf", "bcftools view -Oz -o NAME.vcf.gz NAME.bcf" + KEEPS_DOSAGES,
            "pgen", "plink2 --pfile NAME --export bgen-1.3" + KEEPS_DOSAGES,
            "ped", "plink --file NAME --make-bed");

    public CovariateSource(Table table) {
        this(table, null, "", false);
    }

    public static CovariateSource read(Path file, Optional<Charset> legacy) {
        return read(file, legacy, "ID");
    }

    /** The name's ending gives the format. The last argument is what the data file calls its subjects. */
    public static CovariateSource read(Path file, Optional<Charset> legacy, String idName) {
        String name =
                String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).replaceFirst("\\.b?gz$", "");
        String conversion = CONVERSIONS.get(name.substring(name.lastIndexOf('.') + 1));
        if (conversion != null)
            throw new InputException(
                    file.toString(), "this genotype format is not read", "Convert it with " + conversion);

        List<Path> files = files(file);
        if (files.size() == 3) return PlinkReader.binary(files.get(0), files.get(1), files.get(2), legacy);
        if (name.endsWith(".bgen")) return BgenReader.read(file, legacy);
        if (name.endsWith(".eigenvec")) return PlinkReader.components(file, legacy);
        if (name.endsWith(".raw")) return PlinkReader.additive(file, legacy);
        if (name.endsWith(".vcf")) return TextFile.read(file, legacy, VcfReader::read);
        return new CovariateSource(
                TableReader.read(file, legacy, table -> table.has("ID") || table.has("IID") || table.has(idName)));
    }

    /** The file itself, or the .bed, .bim and .fam that belong together, or a .bgen with any .sample. */
    public static List<Path> files(Path file) {
        if (Words.fold(file.toString()).endsWith(".BGEN") && Files.exists(BgenReader.sampleFile(file)))
            return List.of(file, BgenReader.sampleFile(file));
        Matcher ending = PLINK.matcher(String.valueOf(file.getFileName()));
        if (!ending.find()) return List.of(file);
        boolean capitals = Character.isUpperCase(ending.group(1).charAt(0));
        return Stream.of(".bed", ".bim", ".fam")
                .map(each -> file.resolveSibling(ending.replaceFirst(capitals ? Words.fold(each) : each)))
                .toList();
    }
}
