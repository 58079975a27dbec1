package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.proxmix.equation.Equations;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;

/** $SUBROUTINES and $MODEL: which of PREDPP's models it is, and its compartments, counted from 1. */
public final class Advan {
    private static final Set<Integer> GENERAL_LINEAR = Set.of(5, 7);
    private static final Set<Integer> DIFFERENTIAL = Set.of(6, 8, 9, 13, 14, 15);
    private static final String ATTRIBUTES = "DEFDOSE DEFOBSERVATION INITIALOFF NOOFF NODOSE EQUILIBRIUM EXCLUDE";

    public final Line line;
    /** In capitals; empty for one without a name. */
    public final List<String> compartments = new ArrayList<>();

    public final BitSet initiallyOff = new BitSet();
    private final BitSet undosed = new BitSet();
    private int number;
    private int trans = 1;
    private int defaultDose;
    private int defaultObservation;

    /** The line is where to report that there is no $SUBROUTINES. */
    public Advan(List<ControlRecord> subroutines, List<ControlRecord> models, Line fallback, Set<String> needless) {
        line = subroutines.isEmpty() ? fallback : subroutines.get(0).first();
        for (ControlRecord record : subroutines) readSubroutines(new Tokens(record), needless);
        if (number == 0) throw line.fault("$PK has no ADVAN", "Name one in $SUBROUTINES");
        if (isGeneralLinear() || isDifferential()) {
            for (ControlRecord record : models) readModel(new Tokens(record));
            if (compartments.isEmpty())
                throw line.fault("ADVAN" + number + " has no compartments", "List them in $MODEL");
        } else {
            int peripheral = number == 3 || number == 4 ? 1 : number >= 11 ? 2 : 0;
            if (hasDepot()) compartments.add("DEPOT");
            compartments.add("CENTRAL");
            compartments.addAll(Collections.nCopies(peripheral, ""));
        }
        if (defaultDose == 0)
            defaultDose = compartments.contains("DEPOT") ? compartments.indexOf("DEPOT") + 1 : undosed.nextClearBit(1);
        if (defaultObservation == 0) defaultObservation = Math.max(1, compartments.indexOf("CENTRAL") + 1);
        initiallyOff.set(output());
    }

    /** Of a model with $PRED, whose $SUBROUTINES may only have what is not needed. */
    public static void requireNone(List<ControlRecord> subroutines) {
        for (ControlRecord record : subroutines) {
            Tokens tokens = new Tokens(record);
            while (tokens.hasNext()) {
                String word = tokens.next();
                if (!word.matches("(?i)DOUBLE|DP"))
                    throw tokens.line().unsupported(Words.quote(word) + " in the $SUBROUTINES of a model with $PRED");
            }
        }
    }

    private void readSubroutines(Tokens tokens, Set<String> needless) {
        while (tokens.hasNext()) {
            String word = Words.fold(tokens.next());
            if (word.equals("ADVAN") || word.equals("TRANS"))
                word += Words.fold(tokens.value()).replace(word, "");
            if (word.matches("ADVAN\\d{1,2}")) {
                number = Integer.parseInt(word.substring(5));
                if (number < 1 || number > 15) throw tokens.line().unsupported(word, "Use one of ADVAN1 to ADVAN15");
            } else if (word.matches("TRANS\\d")) {
                trans = Integer.parseInt(word.substring(5));
            } else if (word.matches("(SS)?A?TOLC?|SS\\d*|DOUBLE|DP")) {
                tokens.skipValue();
                needless.add(word);
            } else {
                throw tokens.line()
                        .unsupported(
                                Words.quote(word) + " in $SUBROUTINES",
                                "Proxmix runs no Fortran; write the routine as abbreviated code");
            }
        }
    }

    private void readModel(Tokens tokens) {
        int declared = 0;
        while (tokens.hasNext()) {
            String option = tokens.option("COMPARTMENTS NCOMPARTMENTS NCM NCOMPS NPARAMETERS NPARAMS NEQUILIBRIUM");
            if (option.equals("COMPARTMENTS")) readCompartment(tokens.inside(description(tokens)));
            else if (option.startsWith("NC")) declared = tokens.wholeNumber(1, Equations.MOST_STATES - 1);
            else if (tokens.wholeNumber(0, Integer.MAX_VALUE) > 0 && option.equals("NEQUILIBRIUM"))
                throw tokens.line().unsupported("an equilibrium compartment");
        }
        while (compartments.size() < declared) compartments.add("");
        Limits.require(tokens.line().place(), compartments.size(), Equations.MOST_STATES - 1, "compartments");
    }

    /** What follows COMP, which may be nothing. */
    private static String description(Tokens tokens) {
        tokens.accept("=");
        return !tokens.hasNext() || tokens.peek().matches("COMP|NCOMP\\w*|NPAR\\w*") ? "" : tokens.next();
    }

    private void readCompartment(Tokens tokens) {
        boolean named = tokens.hasNext() && !tokens.peek().matches("DEFDOSE?|DEFOBS\\w*|INITIALOFF|NOOFF|NODOSE");
        compartments.add(named ? Words.fold(Tokens.unwrapped(tokens.next())) : "");
        while (tokens.hasNext()) {
            String attribute = tokens.option(ATTRIBUTES);
            switch (attribute) {
                case "DEFDOSE" -> defaultDose = compartments.size();
                case "DEFOBSERVATION" -> defaultObservation = compartments.size();
                case "INITIALOFF" -> initiallyOff.set(compartments.size());
                case "NODOSE" -> undosed.set(compartments.size());
                case "NOOFF" -> {}
                default -> throw tokens.line().unsupported("the attribute " + attribute);
            }
        }
    }

    public int number() {
        return number;
    }

    public int trans() {
        return trans;
    }

    public boolean hasDepot() {
        return number == 2 || number == 4 || number == 12;
    }

    public boolean isGeneralLinear() {
        return GENERAL_LINEAR.contains(number);
    }

    public boolean isDifferential() {
        return DIFFERENTIAL.contains(number);
    }

    /** The compartment after the model's own, which takes what they eliminate. */
    public int output() {
        return compartments.size() + 1;
    }

    public int defaultDose() {
        return defaultDose;
    }

    public int defaultObservation() {
        return defaultObservation;
    }
}
