package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.proxmix.equation.Equations;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** $SUBROUTINES and $MODEL: which of PREDPP's models it is, and its compartments, counted from 1. */
public final class Advan {
    private static final Set<Integer> GENERAL_LINEAR = Set.of(5, 7);
    private static final Set<Integer> DIFFERENTIAL = Set.of(6, 8, 9, 13, 14, 15, 16, 17, 18);
    private static final int LAST = 18;

    public final Line line;
    /** In capitals; empty for one without a name. */
    public final List<String> compartments = new ArrayList<>();

    public final BitSet initiallyOff = new BitSet();
    /** The I_SS of $MODEL; 0 if there is none. */
    public final int initialSteadyState;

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
        int steadyState = 0;
        if (isGeneralLinear() || isDifferential()) {
            for (ControlRecord record : models)
                steadyState = Math.max(steadyState, readModel(new Tokens(record), needless));
            if (compartments.isEmpty())
                throw line.fault("ADVAN" + number + " has no compartments", "List them in $MODEL");
        } else {
            int peripheral = number == 3 || number == 4 ? 1 : number >= 11 ? 2 : 0;
            if (hasDepot()) compartments.add("DEPOT");
            compartments.add("CENTRAL");
            compartments.addAll(Collections.nCopies(peripheral, ""));
        }
        initialSteadyState = steadyState;
        if (defaultDose == 0)
            defaultDose = compartments.contains("DEPOT") && !undosed.get(compartments.indexOf("DEPOT") + 1)
                    ? compartments.indexOf("DEPOT") + 1
                    : undosed.nextClearBit(1);
        if (defaultObservation == 0) defaultObservation = Math.max(1, compartments.indexOf("CENTRAL") + 1);
        initiallyOff.set(output());
    }

    /** Of a model with $PRED, whose $SUBROUTINES may only have what is not needed. */
    public static void requireNone(List<ControlRecord> subroutines, Set<String> needless) {
        for (ControlRecord record : subroutines) {
            for (Tokens tokens = new Tokens(record); tokens.hasNext(); ) {
                String option = tokens.option(Vocabulary.SUBROUTINES, needless);
                if (!option.isEmpty())
                    throw tokens.line()
                            .fault(option + " cannot stand beside $PRED", "Remove it, or use $PK and $ERROR");
            }
        }
    }

    private void readSubroutines(Tokens tokens, Set<String> needless) {
        while (tokens.hasNext()) {
            String option = tokens.option(Vocabulary.SUBROUTINES, needless);
            if (option.isEmpty()) continue;
            String value = Words.fold(tokens.value()).replace(option, "");
            if (option.equals("TRANS")) trans = tokens.wholeNumber(value, 1, 6);
            else if (value.matches("\\d{1,2}") && Integer.parseInt(value) >= 1 && Integer.parseInt(value) <= LAST)
                number = Integer.parseInt(value);
            else throw tokens.line().unsupported("ADVAN" + Words.printable(value), "Use one of ADVAN1 to ADVAN" + LAST);
        }
    }

    /** Gives the record's I_SS, or 0. */
    private int readModel(Tokens tokens, Set<String> needless) {
        int declared = 0;
        int steadyState = 0;
        while (tokens.hasNext()) {
            String option = tokens.option(Vocabulary.MODEL, needless);
            switch (option) {
                case "" -> {}
                case "COMPARTMENTS" -> readCompartment(tokens.inside(description(tokens)), needless);
                case "NCOMPARTMENTS" -> declared = tokens.wholeNumber(1, Equations.MOST_STATES - 1);
                case "I_SS" -> steadyState = tokens.wholeNumber(0, 3);
                case "NEQUILIBRIUM" -> {
                    if (tokens.wholeNumber(0, Integer.MAX_VALUE) > 0)
                        throw Objects.requireNonNull(Vocabulary.COMPARTMENT.find("EQUILIBRIUM"))
                                .refusal("an equilibrium compartment", tokens.line());
                }
                default -> throw new IllegalStateException(option);
            }
        }
        while (compartments.size() < declared) compartments.add("");
        Limits.require(tokens.line().place(), compartments.size(), Equations.MOST_STATES - 1, "compartments");
        return steadyState;
    }

    /** What follows COMP, which may be nothing. */
    private static String description(Tokens tokens) {
        tokens.accept("=");
        return !tokens.hasNext() || tokens.peek().matches("COMP|COMPARTMENT|NCOMP\\w*|NPAR\\w*|I_SS")
                ? ""
                : tokens.next();
    }

    private void readCompartment(Tokens tokens, Set<String> needless) {
        boolean named =
                tokens.hasNext() && !tokens.peek().matches("DEFDOSE?|DEFOBS\\w*|INITIALOFF|NOOFF|NODOSE|EQUILIBRIUM");
        compartments.add(named ? Words.fold(Tokens.unwrapped(tokens.next())) : "");
        while (tokens.hasNext()) {
            String attribute = tokens.option(Vocabulary.COMPARTMENT, needless);
            switch (attribute) {
                case "" -> {}
                case "DEFDOSE" -> defaultDose = compartments.size();
                case "DEFOBSERVATION" -> defaultObservation = compartments.size();
                case "INITIALOFF" -> initiallyOff.set(compartments.size());
                case "NODOSE" -> undosed.set(compartments.size());
                default -> throw new IllegalStateException(attribute);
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
