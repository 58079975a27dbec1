package org.proxmix.data.table;

import java.util.Arrays;

/** The running totals of a growing list of lengths. They take no room while all are 1, and little while all are small. */
final class Offsets {
    private static final int BLOCK = 8;

    private int size;
    private int total;

    /** The total before each block of lengths, or once a length has been too long for a byte, before each length. */
    private int[] starts = {};

    private byte[] lengths = {};
    private boolean wide;

    void add(int length) {
        if (length == 1 && starts.length == 0) {
            total = ++size;
            return;
        }
        if (starts.length == 0 || (length > Byte.MAX_VALUE && !wide) || size == (wide ? starts.length : lengths.length))
            resize(size + size / 2 + 1, wide || length > Byte.MAX_VALUE);
        if (wide || size % BLOCK == 0) starts[wide ? size : size / BLOCK] = total;
        if (!wide) lengths[size] = (byte) length;
        size++;
        total += length;
    }

    private void resize(int capacity, boolean widened) {
        int[] newStarts = new int[widened ? capacity : capacity / BLOCK + 1];
        byte[] newLengths = Arrays.copyOf(lengths, widened ? 0 : capacity);
        if (starts.length == 0 && !widened) Arrays.fill(newLengths, (byte) 1);
        for (int i = 0; i < size; i += widened ? 1 : BLOCK) newStarts[widened ? i : i / BLOCK] = start(i);
        starts = newStarts;
        lengths = newLengths;
        wide = widened;
    }

    void trim() {
        if (starts.length > 0) resize(size, wide);
    }

    /** The sum of the lengths before this one. */
    int start(int index) {
        if (starts.length == 0) return index;
        if (wide) return starts[index];
        int start = starts[index / BLOCK];
        for (int i = index / BLOCK * BLOCK; i < index; i++) start += lengths[i];
        return start;
    }

    int length(int index) {
        return starts.length == 0
                ? 1
                : !wide ? lengths[index] : (index + 1 < size ? starts[index + 1] : total) - starts[index];
    }

    int total() {
        return total;
    }
}
