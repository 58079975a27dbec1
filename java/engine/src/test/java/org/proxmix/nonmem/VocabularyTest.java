package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.InputException;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Vocabulary;

/** The readers do with every word of NONMEM's what the table says. */
class VocabularyTest {
    @TempDir
    Path folder;

    private static final String MODEL = """
            $PROBLEM
            $INPUT ID TIME AMT DV
            $DATA data.csv IGNORE=@
            $SUBROUTINES ADVAN13
            $MODEL COMP=(POOL)
            $PK
            K = THETA(1) * EXP(ETA(1))
            $DES
            DADT(1) = -K * A(1)
            $ERROR
            Y = F + EPS(1)
            $THETA 0.2
            $OMEGA 0.1
            $SIGMA 4
            """;

    /** For each section of options, a record in which %s is one of them. */
    private static final Map<Vocabulary, String> PLACES = Map.ofEntries(
            Map.entry(Vocabulary.DATA, "$DATA %s"),
            Map.entry(Vocabulary.SUBROUTINES, "$SUBROUTINES %s"),
            Map.entry(Vocabulary.MODEL, "$MODEL %s"),
            Map.entry(Vocabulary.COMPARTMENT, "$MODEL COMP=(OTHER %s)"),
            Map.entry(Vocabulary.ABBREVIATED, "$ABBREVIATED %s"),
            Map.entry(Vocabulary.THETA, "$THETA 1 %s"),
            Map.entry(Vocabulary.OMEGA, "$OMEGA 1 %s"),
            Map.entry(Vocabulary.PRIOR, "$THETAP 1\n$THETAPV 1\n$PRIOR NWPRI %s"),
            Map.entry(Vocabulary.ESTIMATION, "$ESTIMATION %s METHOD=1"),
            Map.entry(Vocabulary.COVARIANCE, "$COVARIANCE %s"),
            Map.entry(Vocabulary.SIMULATION, "$SIMULATION (1) %s"),
            Map.entry(Vocabulary.TABLE, "$TABLE ID %s"),
            Map.entry(Vocabulary.SOURCE, "$SIMULATION (%s 1)"));

    private static ControlStream read(String more) {
        return new ControlStream(MODEL + more + "\n", "run.mod");
    }

    @Test
    void everyOptionInEverySpellingIsIdleOrRefusedAsListed() {
        PLACES.forEach((section, place) -> {
            for (Term term : section.terms()) {
                for (String spelling : term.spellings()) {
                    List<String> values =
                            term.value() == Term.Value.REQUIRED ? List.of("=1", " 1", " = 1") : List.of("");
                    for (String value : values) assertTreated(term, place.formatted(spelling + value));
                }
            }
        });
    }

    private static void assertTreated(Term term, String record) {
        switch (term.use()) {
            case IDLE -> assertEquals(Set.of(term.name()), read(record).needless, record);
            case SKIPPED -> {
                ControlStream stream = read(record);
                // A table's warnings are given when it is written.
                if (stream.tables.isEmpty()) assertTrue(stream.warnings.get(0).contains(term.name()), record);
                else assertTrue(stream.tables.get(0).options().containsKey(term.name()), record);
            }
            case REFUSED -> Fixtures.assertRefused(() -> read(record), "line 1", term.name(), term.remedy());
            case USED -> {
                try {
                    assertEquals(Set.of(), read(record).needless, record);
                } catch (InputException unfit) {
                    // The value may not suit the option, but the reader must know the option.
                    assertFalse(String.valueOf(unfit.getMessage()).contains("has no option"), record);
                }
            }
        }
    }

    @Test
    void everyRecordThatIsNotUsedIsNamed() {
        for (Term term : Vocabulary.RECORDS.terms()) {
            if (term.use() == Term.Use.IDLE) assertEquals(Set.of("$" + term.name()), read("$" + term.name()).needless);
            else if (term.use() != Term.Use.USED) assertTreated(term, "$" + term.name());
        }
    }

    @ParameterizedTest
    @EnumSource(Vocabulary.class)
    void whatIsRefusedOrNotRunSaysWhatToDo(Vocabulary section) {
        for (Term term : section.terms()) {
            assertFalse(term.note().isEmpty(), term.name());
            assertEquals(
                    term.use().compareTo(Term.Use.SKIPPED) >= 0, !term.remedy().isEmpty(), term.name());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "METH1 INTER MAX9999 SIG3 PRI5|FOCEI|FOCEI",
                "METHOD COND MAXEVAL 0|none|FOCE",
                "GRD=TG(1,2):TS(3) MUM=N(1):X(2) DELIM=, INTERACTION METHOD=1|FOCEI|FOCEI",
                "NOTITLE LAPLACE COND|LAPLACE|LAPLACE",
                "METHOD=ITS|FOCEI|FOCEI",
                "METHOD=ITS -2LL|LAPLACE|LAPLACE",
                "METHOD=IMP; METHOD=1|FOCEI|FOCEI",
                "METHOD=IMP NITER=0|none|EXACT",
                "METHOD=SAEM NITER=0|EXACT|EXACT",
                "METHOD=CHAIN NSAMPLE=0; METHOD=IMP|EXACT|EXACT",
                "METHOD=1; METHOD=BAYES|FOCE|FOCE",
                "METHOD=NUTS INTER; METHOD=1|FOCEI|FOCEI"
            })
    void optionsChooseTheSteps(String steps, String estimation, LikelihoodMethod evaluation) {
        Plan plan = read("$EST " + steps.replace("; ", "\n$EST ")).estimation.plan(false);
        assertEquals(
                estimation,
                plan.estimation() == null ? "none" : plan.estimation().method().name());
        assertEquals(evaluation, plan.evaluation().method());
    }

    @Test
    void anOptionKeepsItsValueInAnySpelling() {
        for (String option : List.of("SUBPROBS=2", "NSUB 2", "SUBP2"))
            assertEquals(
                    2,
                    Objects.requireNonNull(read("$SIMULATION (1) " + option).simulation)
                            .subproblems());
        assertEquals(Set.of("TOL", "SS"), read("$SUBROUTINES TOL9 SS6").needless);
    }

    @Test
    void thePriorIsThatOfTheStepThatRuns() {
        String prior = "$PRIOR NWPRI (ESTIMATION)\n$THETAP 1\n$THETAPV 1\n";
        assertEquals(List.of(), read(prior + "$EST METHOD=1 NOPRIOR=1\n$EST METHOD=BAYES NOPRIOR=0").priors);
        assertEquals(
                1,
                read(prior + "$EST METHOD=CHAIN NOPRIOR=1\n$EST METHOD=1 NOPRIOR=0")
                        .priors
                        .size());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$ESTIMATION METHOD=BAYES|BAYES",
                "$COVARIANCE SIRSAMPLE=300 SIRDF=4|SIR",
                "$NONPARAMETRIC UNCONDITIONAL|NONPARAMETRIC",
                "$PROBLEM; $MSFI first.msf; $SIMULATION (1)|line 17"
            })
    void aStepThatIsNotRunIsAWarning(String step, String word) {
        Fixtures.assertWarns(
                Proxmix.check(write(MODEL + "$ESTIMATION METHOD=1\n\n" + step.replace("; ", "\n")), Options.defaults()),
                word);
    }

    @Test
    void aStreamWhoseOnlyStepIsNotRunIsRefused() {
        Fixtures.assertRefused(() -> read("$ESTIMATION METHOD=NUTS"), "line 15", "NUTS", "only step");
    }

    @Test
    void etasWithoutAPopulationAreRefused() {
        Fixtures.assertRefused(
                () -> new ControlStream(MODEL.replace("$OMEGA 0.1", "$OMEGA 1E6 FIX"), "run.mod"), "line 13", "1E6");
    }

    /** The element or variable that a term stands for. */
    private static String example(Term term) {
        return term.name().replace("n", "1").replace("()", term.name().equals("DOSREC()") ? "(AMT)" : "(1)");
    }

    private void check(String code) {
        String included = "$PK\nINCLUDE nonmem_reserved_general\n" + code + "\n";
        Proxmix.check(
                write(MODEL.replace("$PK\n", included).replace("K = THETA(1)", "K = X * THETA(1)")),
                Options.defaults());
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_ALL, names = "READ.*")
    void aReservedVariableIsNeverAnOrdinaryOne(Vocabulary section) {
        for (Term term : section.terms()) {
            String name = example(term);
            if (term.use() == Term.Use.REFUSED)
                Fixtures.assertRefused(() -> check("X = " + name), "line 8", term.note());
            if (Vocabulary.SET.exactly(name) == null && Vocabulary.SET_WITH_PREDPP.exactly(name) == null)
                Fixtures.assertRefused(() -> check(name + " = 1\nX = 1"), "line 8", "setting");
        }
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_ALL, names = "SET.*")
    void settingAVariableIsIdleOrRefusedAsListed(Vocabulary section) {
        for (Term term : section.terms()) {
            String code = example(term) + " = 1\nX = 1";
            if (term.use() == Term.Use.IDLE) check(code);
            if (term.use() == Term.Use.REFUSED) Fixtures.assertRefused(() -> check(code), "line 8", term.note());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "10 * FIRSTOBS + LASTOBS, 35 35 22",
        "10 * EFIRSTOBS + ELASTOBS, 34 34 22",
        "10 * FIRSTDOS + LASTDOS, 12 12 11",
        "100 * IRECIDX + 10 * NDREC + LIREC, 35 45 622",
        "100 * NIREC + 10 * NIND + NINDR, 132 132 332",
        "10 * INDR1 + INDR2, 13 13 13",
        "10 * NOBSIND_MAX + NOBSIND, 22 22 21",
        "1000 * IPROB + 100 * NTHES_ + 10 * NETAS_ + NEPSS_, 1111 1111 1111"
    })
    void countersCountRecordsSubjectsAndParameters(String expression, String expected) {
        String data =
                "ID,TIME,AMT,MDV,DV\n4,0,9,1,.\n4,1,9,1,.\n4,2,.,0,1\n4,3,.,0,1\n4,4,.,100,1\n5,0,9,1,.\n6,0,9,1,.\n6,1,.,0,1\n";
        String rest = "\n$SUBROUTINES ADVAN1\n$PK\nINCLUDE nonmem_reserved_general\nK = 1\n$ERROR\nY = THETA(1) * ("
                + expression + ") + ETA(1) + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n";
        Fixtures.assertClose(
                Arrays.stream(expected.split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray(),
                Fixtures.column(
                        Proxmix.predict(Fixtures.stream(folder, rest, data), Options.defaults()),
                        "predictions.csv",
                        "PRED"),
                1e-12);
    }

    private Path write(String stream) {
        Fixtures.write(folder, "data.csv", "ID,TIME,AMT,DV\n1,0,100,.\n1,1,.,80\n2,0,100,.\n2,2,.,60\n");
        return Fixtures.write(folder, "run.mod", stream);
    }
}
