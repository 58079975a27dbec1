package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Vocabulary;

/**
 * The variables that are reserved in one control stream. Some are only with PREDPP, or where the code includes
 * nonmem_reserved_general. A key is a name, or an element such as A(2); an array's name alone is an ordinary variable.
 */
public final class ReservedNames {
    private final List<Vocabulary> read = new ArrayList<>(List.of(Vocabulary.READ));
    private final List<Vocabulary> set = new ArrayList<>(List.of(Vocabulary.SET));

    void addPredpp() {
        read.add(Vocabulary.READ_WITH_PREDPP);
        set.add(Vocabulary.SET_WITH_PREDPP);
    }

    void addIncluded() {
        read.add(Vocabulary.READ_IF_INCLUDED);
        set.add(Vocabulary.SET_IF_INCLUDED);
    }

    /** What it is to read a variable; null if NONMEM does not give it a value. */
    public @Nullable Term reading(String key) {
        return find(read, key);
    }

    /** What it is to set a variable; null for an ordinary one. One that only NONMEM may set is refused. */
    public @Nullable Term setting(String key) {
        Term term = find(set, key);
        Term given = term == null ? reading(key) : null;
        return given == null
                ? term
                : new Term(
                        given.spellings(),
                        Term.Use.REFUSED,
                        Term.Value.NONE,
                        OptionalDouble.empty(),
                        "NONMEM reserves the name, and gives it its value",
                        "Use a variable of another name");
    }

    private static @Nullable Term find(List<Vocabulary> sections, String key) {
        for (Vocabulary section : sections) {
            Term term = section.exactly(key);
            if (term != null) return term;
        }
        return null;
    }
}
