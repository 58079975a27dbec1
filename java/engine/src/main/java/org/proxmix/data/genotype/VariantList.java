package org.proxmix.data.genotype;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The variants of a file, in a few arrays, since there may be many millions. */
public final class VariantList {
    private final StringBuilder names = new StringBuilder();
    private final Map<Integer, String> renamed = new HashMap<>();

    /** The distinct alleles and chromosomes, which the arrays number. */
    private final List<String> labels = new ArrayList<>();

    private final Map<String, Integer> numbers = new HashMap<>();

    /** Those that the reader of a text file saw haploid calls of. */
    final BitSet haploid = new BitSet();

    private int[] ends = new int[1];
    private long[] positions = new long[1];
    private int[] alleles = new int[1];
    private int[] others = new int[1];
    private int[] chromosomes = new int[1];
    private int size;

    /** A variant without a name takes its place as one. The other allele is empty if it is unknown, or one of several. */
    void add(String name, String allele, String other, String chromosome, long position) {
        if (size == ends.length) resize(size + size / 2 + 1);
        names.append(name.equals(".") || name.isEmpty() ? chromosome + ":" + position : name);
        ends[size] = names.length();
        positions[size] = position;
        alleles[size] = number(allele);
        others[size] = number(other);
        chromosomes[size++] = number(chromosome);
    }

    private int number(String label) {
        Integer known = numbers.get(label);
        if (known != null) return known;
        numbers.put(label, labels.size());
        labels.add(label);
        return labels.size() - 1;
    }

    private void resize(int capacity) {
        ends = Arrays.copyOf(ends, capacity);
        positions = Arrays.copyOf(positions, capacity);
        alleles = Arrays.copyOf(alleles, capacity);
        others = Arrays.copyOf(others, capacity);
        chromosomes = Arrays.copyOf(chromosomes, capacity);
    }

    /** A name that repeats gets the counted allele, and then a number. */
    void finish() {
        resize(size);
        names.trimToSize();
        BitSet repeated = new BitSet();
        // An open hash table of places plus 1, at most half full.
        int[] table = new int[4 * Integer.highestOneBit(size + 1)];
        for (int j = 0; j < size; j++) {
            String name = name(j);
            int slot = Integer.reverse(name.hashCode() * 0x9E3779B9) & (table.length - 1);
            while (table[slot] > 0 && !name(table[slot] - 1).equals(name)) slot = (slot + 1) & (table.length - 1);
            if (table[slot] > 0) {
                repeated.set(table[slot] - 1);
                repeated.set(j);
            }
            table[slot] = j + 1;
        }
        Map<String, Integer> uses = new HashMap<>();
        repeated.stream().forEach(j -> {
            String name = name(j) + "_" + labels.get(alleles[j]);
            int use = uses.merge(name, 1, Integer::sum);
            renamed.put(j, use == 1 ? name : name + "_" + use);
        });
    }

    public int size() {
        return size;
    }

    public String name(int variant) {
        String other = renamed.isEmpty() ? null : renamed.get(variant);
        return other != null ? other : names.substring(variant == 0 ? 0 : ends[variant - 1], ends[variant]);
    }

    public Variant get(int variant) {
        return new Variant(
                name(variant), labels.get(alleles[variant]), labels.get(chromosomes[variant]), positions[variant]);
    }

    /** The allele that is not counted; empty if the file does not say. */
    String other(int variant) {
        return labels.get(others[variant]);
    }

    void setAlleles(int variant, String counted, String other) {
        alleles[variant] = number(counted);
        others[variant] = number(other);
    }

    /** In any letter case, but the exact name first; or -1. */
    public int indexOf(String name) {
        int alike = -1;
        for (int j = 0; j < size; j++) {
            String own = name(j);
            if (own.equals(name)) return j;
            if (alike < 0 && own.equalsIgnoreCase(name)) alike = j;
        }
        return alike;
    }
}
