package org.proxmix.program;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.CodedVector;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Launch;
import org.proxmix.compute.Session;
import org.proxmix.compute.Sums;
import org.proxmix.compute.TiledRows;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;

/** The contract of the register machine, on every back end. */
@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
record ProgramTest(Engine engine) {
    private static final Launch PLAIN = new Launch(new double[0], new double[0], 5, 0, 0, null);

    private Session open(int slots) {
        return engine.open(
                new TiledRows(slots, 0, new int[TiledRows.padded(slots) / Program.LANES + 1], new double[0]), 2);
    }

    @Test
    void aDeepGraphIsEvaluatedOnceANode() {
        Expr doubled = new Graph().argument(0);
        for (int i = 0; i < 100; i++) doubled = doubled.plus(doubled);
        assertEquals(Math.scalb(3.0, 100), doubled.evaluate(3));
    }

    /** Runs a function of column 0, and returns its values as [output][slot]. */
    private double[][] map(double[] inputs, BiFunction<Code, Expr, Expr[]> function) {
        Code code = new Code();
        Expr[] outputs = function.apply(code, code.load(0));
        for (int i = 0; i < outputs.length; i++) code.store(i + 1, outputs[i]);
        try (Session session = open(inputs.length)) {
            session.write(0, inputs);
            session.run(code.compile("test"), PLAIN);
            return IntStream.rangeClosed(1, outputs.length)
                    .mapToObj(session::read)
                    .toArray(double[][]::new);
        }
    }

    @Test
    void everyArithmeticOperationMatchesItsScalarForm() {
        double[] inputs = {-7.5, -2, -0.3, 0, 1e-9, 0.25, 1, 2, 3.7, 40, Double.NaN, Double.POSITIVE_INFINITY};
        for (Op op : EnumSet.range(Op.ADD, Op.SELECT)) {
            if (EnumSet.of(Op.MULTIPLY_ADD, Op.MULTIPLY_SUBTRACT, Op.NEGATED_MULTIPLY_ADD, Op.EXP_OF_PRODUCT)
                    .contains(op)) continue;
            for (double other : new double[] {0, 2, -3, 0.7}) {
                double[] actual = map(inputs, (code, x) -> new Expr[] {
                    code.graph()
                            .make(op, Arrays.copyOf(new Expr[] {x, code.variable(other), code.constant(9)}, op.arity))
                })[0];
                for (int i = 0; i < inputs.length; i++) {
                    double expected = op.apply(inputs[i], other, 9);
                    assertEquals(
                            expected + 0.0,
                            actual[i] + 0.0,
                            Double.isFinite(expected) ? 1e-13 * Math.abs(expected) + 1e-300 : 0,
                            op + " of " + inputs[i] + " and " + other);
                }
            }
        }
    }

    @Test
    void slotsLoopAndBranchIndependently() {
        double[] starts = IntStream.rangeClosed(1, 77).asDoubleStream().toArray();
        double[] steps = map(starts, (code, x) -> {
            Variable value = code.variable(x);
            Variable count = code.variable(0);
            code.whileTrue(value.above(1), () -> {
                Expr odd = code.snapshot(value.times(0.5).floor().times(2).below(value));
                code.where(odd, () -> code.set(value, value.times(3).plus(1)));
                code.where(odd.not(), () -> code.set(value, value.times(0.5)));
                code.add(count, code.constant(1));
            });
            return new Expr[] {count};
        })[0];
        for (int n = 1; n <= starts.length; n++) {
            assertEquals(
                    (double) IntStream.iterate(n, v -> v > 1, v -> v % 2 == 1 ? 3 * v + 1 : v / 2)
                            .count(),
                    steps[n - 1],
                    "Collatz steps of " + n);
        }
    }

    /** Random parallel assignments in nested loops exercise hoisting, move removal and register reuse. */
    @Test
    void randomProgramsMatchDirectEvaluation() {
        for (int seed = 0; seed < 40; seed++) {
            int[][] plan = new SplittableRandom(seed)
                    .ints(6, 0, 1 << 20)
                    .mapToObj(s -> new SplittableRandom(s).ints(6, 0, 4).toArray())
                    .toArray(int[][]::new);
            double[] v = {0.3, 0.6, -0.9, 1.2};
            for (int round = 0; round < 3; round++) {
                for (int step = 0; step < plan.length; step++) {
                    for (int again = 0; again <= step % 2; again++) {
                        int[] p = plan[step];
                        double old = v[p[4]];
                        v[p[0]] = Math.sin(v[p[1]] * v[p[2]] + v[p[3]]) - v[p[5]] * 0.5;
                        v[(p[0] + 1) % 4] = old;
                    }
                }
            }
            double[][] actual = map(new double[] {0.3}, (code, x) -> {
                Variable[] w = code.variables(x, x.times(2), x.times(-3), x.times(4));
                code.repeat(code.constant(3), round -> {
                    for (int step = 0; step < plan.length; step++) {
                        int[] p = plan[step];
                        code.repeat(
                                code.constant(step % 2 + 1),
                                again -> code.assign(new Variable[] {w[p[0]], w[(p[0] + 1) % 4]}, new Expr[] {
                                    w[p[1]].times(w[p[2]]).plus(w[p[3]]).sin().minus(w[p[5]].times(0.5)), w[p[4]]
                                }));
                    }
                });
                return w;
            });
            for (int i = 0; i < 4; i++) assertEquals(v[i], actual[i][0], 1e-9, "seed " + seed);
        }
    }

    /** More live values than any processor has vector registers, all overwritten in place. */
    @Test
    void manyLiveValuesSurviveOneLongStretch() {
        int count = 70;
        double[] expected = IntStream.range(0, count).mapToDouble(i -> 0.01 * i).toArray();
        for (int round = 0; round < 2; round++) {
            double[] old = expected.clone();
            Arrays.setAll(
                    expected,
                    i -> i % 5 == 0
                            ? old[(i + 31) % count]
                            : Math.exp(-old[(i + 1) % count] * old[i])
                                    - Math.min(old[count - 1 - i], Math.log(2 + old[i])));
        }
        double[][] actual = map(new double[] {0.01}, (code, x) -> {
            Variable[] v = code.variables(Exprs.of(count, x::times));
            code.repeat(
                    code.constant(2),
                    round -> code.assign(
                            v,
                            Exprs.of(
                                    count,
                                    i -> i % 5 == 0
                                            ? v[(i + 31) % count]
                                            : v[(i + 1) % count]
                                                    .times(v[i])
                                                    .negated()
                                                    .exp()
                                                    .minus(v[count - 1 - i].min(
                                                            v[i].plus(2).log())))));
            return v;
        });
        Fixtures.assertClose(expected, Matrices.transposed(actual)[0], 1e-12);
    }

    @Test
    void firstAndSecondDerivativesThroughLoopsMatchFiniteDifferences() {
        double h = 1e-4;
        double[][] out = map(new double[] {0.8 - h, 0.8, 0.8 + h}, (code, input) -> {
            Variable x = code.independent(input);
            Variable y = code.variable(x.sqrt());
            code.repeat(
                    code.constant(3),
                    round -> code.set(
                            y,
                            y.power(x)
                                    .plus(x.times(y).cos())
                                    .over(x.expm1().plus(y.abs()))
                                    .max(0.1)
                                    .plus(SpecialFunctions.logGamma(y.plus(x)).times(y.erfc()))
                                    .plus(x.log().sin().squared())));
            return new Expr[] {y, y.partial(x), y.partial(x).partial(x)};
        });
        assertEquals((out[0][2] - out[0][0]) / (2 * h), out[1][1], 1e-6);
        assertEquals((out[1][2] - out[1][0]) / (2 * h), out[2][1], 1e-5);
    }

    @Test
    void logGammaMatchesCommonsMath() {
        double[] inputs = {1e-6, 0.5, 1, 2, 3.3, 17, 1e4};
        double[] actual = map(inputs, (code, x) -> new Expr[] {SpecialFunctions.logGamma(x)})[0];
        for (int i = 0; i < inputs.length; i++)
            assertEquals(Gamma.logGamma(inputs[i]), actual[i], 1e-13 * (1 + inputs[i] * 10));
    }

    @Test
    void randomNumbersArePhiloxOfTheirCounters() {
        double[][] out = map(
                new double[37],
                (code, x) -> Exprs.concat(
                        code.uniforms(code.constant(3), code.slot(), code.constant(2)),
                        code.normals(code.constant(3), code.slot(), code.constant(2))));
        double[] expected = new double[4];
        Philox.uniforms(5, 3, 0, 36, 2 << 8, expected);
        for (int i = 0; i < 4; i++) assertEquals(expected[i], out[i][36]);
        Philox.toNormals(expected, 0);
        Philox.toNormals(expected, 2);
        for (int i = 0; i < 4; i++) assertEquals(expected[i], out[4 + i][36], 1e-14);
    }

    @Test
    void sumsAndStoresCoverOnlyTheChosenSlots() {
        Code code = new Code();
        Summand byPair = code.sumByPair(code.predictor(0));
        code.store(0, code.slot());
        try (Session session = open(101)) {
            double[] numbers = IntStream.range(0, 101).asDoubleStream().toArray();
            session.setTerms(
                    new double[][] {numbers, Arrays.stream(numbers).map(x -> 2).toArray()});
            Sums sums = session.run(
                    code.compile("test"),
                    new Launch(new double[0], new double[] {1, 0.5}, 0, 0, 0, new int[] {3, 40, 100}));
            assertEquals(2.0 * (3 * 4 + 40 * 41 + 100 * 101), sums.get(byPair, 0, 1));
            assertEquals(143, Arrays.stream(session.read(0)).sum());
        }
    }

    @Test
    void productsWithCandidatesAreScalarProducts() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] candidates =
                Stream.generate(() -> random.doubles(45).toArray()).limit(131).toArray(double[][]::new);
        double[][] vectors = {random.doubles(45).toArray(), random.doubles(45).toArray()};
        try (Session session = open(90)) {
            List<CodedVector> stored = new ArrayList<>();
            for (int j = 0; j < candidates.length; j++) {
                double[] levels = random.doubles(4).toArray();
                long[] codes = random.longs(2).toArray();
                if (j % 3 > 0) Arrays.setAll(candidates[j], i -> levels[(int) (codes[i / 32] >>> (2 * (i % 32))) & 3]);
                stored.add(j % 3 > 0 ? new CodedVector(levels, codes) : new CodedVector(candidates[j], null));
            }
            session.setCandidates(stored, 45);
            Fixtures.assertClose(Matrices.times(candidates, vectors[1]), session.products(vectors)[1], 1e-13);
        }
    }

    @Test
    void wrongLengthsNeverReachTheBackEnd() {
        Code code = new Code();
        code.store(0, code.argument(2));
        Program program = code.compile("test");
        Session session = open(5);
        assertThrows(IllegalArgumentException.class, () -> session.write(0, new double[4]));
        assertThrows(IllegalArgumentException.class, () -> session.run(program, PLAIN));
        assertThrows(
                IllegalArgumentException.class,
                () -> session.run(program, new Launch(new double[3], new double[0], 0, 0, 0, new int[] {5})));
        session.close();
        assertThrows(IllegalStateException.class, () -> session.read(0));
    }

    @Test
    void mergedBranchesKeepTheirValuesAndShareTheirOperations() {
        Graph graph = new Graph();
        Expr time = graph.argument(0);
        Expr rate = graph.argument(1);
        UnaryOperator<Expr> input = since ->
                rate.times(since).log().times(3).minus(rate.times(since)).exp();
        Expr merged = Branches.merged(time.above(2), input.apply(time.minus(2)), input.apply(time));
        assertEquals(input.apply(time.above(2).select(time.minus(2), time)), merged);
        assertEquals(8 * Math.exp(-2), merged.evaluate(3, 2), 1e-14);
    }
}
