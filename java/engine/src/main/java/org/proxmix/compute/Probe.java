package org.proxmix.compute;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/** A small job that uses every operation of a back end, so that one back end can be held against another. */
public final class Probe {
    /** Relative, or absolute below 1. Back ends differ in fused multiply-adds and in the order of sums. */
    private static final double TOLERANCE = 1e-10;

    /** Three tiles, the last of them partly filled. */
    private static final int SLOTS = 75;

    private static final int CHAINS = 5;
    private static final int THREADS = 2;

    /** More live values than a processor has registers. */
    private static final int CROWD = 40;

    private static final double[] EXTREMES = {0, -1, 1e-200, 800, -800, Double.POSITIVE_INFINITY, Double.NaN};

    private final Code code = new Code();
    private final List<String> columns = new ArrayList<>(List.of("the input"));
    private final List<Summand> summands = new ArrayList<>();
    private final Program program;

    Probe() {
        functions();
        loops();
        program = code.compile("probe", true);
    }

    /** What the first engine gets wrong, if the second is right; null if they agree. */
    public static @Nullable String difference(Engine tried, Engine trusted) {
        Probe probe = new Probe();
        Map<String, double[]> found = probe.results(tried);
        for (Map.Entry<String, double[]> right : probe.results(trusted).entrySet()) {
            double[] expected = right.getValue();
            double[] actual = Objects.requireNonNull(found.get(right.getKey()));
            for (int i = 0; i < expected.length; i++) {
                if (!agree(actual[i], expected[i]))
                    return "it gave " + actual[i] + " in place of " + expected[i] + " for " + right.getKey();
            }
        }
        return null;
    }

    private static boolean agree(double actual, double expected) {
        return Double.isFinite(expected)
                ? Math.abs(actual - expected) <= TOLERANCE * Math.max(1, Math.abs(expected))
                : Double.compare(actual, expected) == 0;
    }

    Program program() {
        return program;
    }

    private void keep(String name, Expr value) {
        code.store(columns.size(), value);
        columns.add(name);
    }

    private void functions() {
        Expr x = code.load(0);
        Expr y = code.slot().times(code.argument(0)).minus(1);
        keep("a quotient", x.over(y.plus(5)).negated());
        keep("a product and a sum", x.times(x).plus(y));
        keep("a product and a difference", y.times(y).minus(x));
        keep("a minimum", x.min(y));
        keep("a maximum", x.max(y));
        keep("floor", x.floor());
        keep("sqrt", x.sqrt());
        keep("exp", x.exp());
        keep("exp of a product", x.times(y).exp());
        keep("expm1", x.expm1());
        keep("log", x.log());
        keep("a power", x.abs().power(y));
        keep("sin", x.sin());
        keep("cos", x.cos());
        keep("erfc", x.erfc());
        keep("comparisons", x.below(y).plus(x.atMost(y.floor())).minus(x.equalTo(0)));
        keep("a sum over chains", code.pool(0, CHAINS));
        for (Expr draw : code.uniforms(code.constant(3), code.slot(), code.constant(1))) keep("uniform draws", draw);
        for (Expr draw : code.normals(code.constant(4), code.slot(), code.constant(2))) keep("normal draws", draw);
    }

    private void loops() {
        Expr rate = code.predictor(0);
        Variable[] amounts = code.zeros(CROWD);
        code.eachRow(() -> {
            Expr[] next = new Expr[CROWD];
            for (int i = 0; i < CROWD; i++)
                next[i] = code.field(0).plus(i).minus(amounts[(i + 7) % CROWD].times(rate.over(i + 1)));
            // The rows of zeros that pad a tile must change nothing.
            code.where(code.field(0).equalTo(0).not(), () -> code.assign(amounts, next));
        });
        Variable total = code.variable(0);
        for (Variable amount : amounts) code.add(total, amount);
        Variable steps = code.variable(0);
        code.whileTrue(steps.below(code.slot().over(9)), () -> code.add(steps, code.constant(1)));
        code.where(steps.above(4), () -> code.set(total, total.times(steps)));
        keep("loops", total);
        summands.addAll(List.of(code.sum(total), code.sumByTerm(total), code.sumByPair(total)));
    }

    /** Fixed numbers between -3 and 3. */
    private static double[] values(int count, int pattern) {
        return IntStream.range(0, count)
                .mapToDouble(i -> 3 * StrictMath.sin(pattern * (i + 0.5)))
                .toArray();
    }

    private Map<String, double[]> results(Engine engine) {
        Map<String, double[]> results = new LinkedHashMap<>();
        TiledRows rows = new TiledRows(SLOTS, 1, new int[] {0, 3, 4, 6}, values(6 * Program.LANES, 1));
        try (Session session = engine.open(rows, THREADS)) {
            double[] input = values(SLOTS, 2);
            System.arraycopy(EXTREMES, 0, input, 0, EXTREMES.length);
            session.write(0, input);
            session.setTerms(new double[][] {values(SLOTS, 3), values(SLOTS, 4)});
            // With whole tiles, and then with chosen slots, which are packed.
            int[] chosen = IntStream.range(0, SLOTS / 2).map(i -> 2 * i).toArray();
            for (int round = 0; round < 2; round++) {
                Sums sums = session.run(program, launch(round, round == 0 ? null : chosen));
                for (int column = 0; column < columns.size(); column++)
                    results.put(
                            columns.get(column) + " (column " + column + ", run " + round + ")", session.read(column));
                results.put(
                        "sums (run " + round + ")",
                        summands.stream()
                                .mapToDouble(summand -> sums.get(summand, 1, 0))
                                .toArray());
            }
            results.put("the rows' results", emitted(session, rows));
            session.setCandidates(
                    List.of(
                            new CodedVector(values(SLOTS, 5), null),
                            new CodedVector(
                                    values(CodedVector.LEVELS, 6), new long[] {0x9e3779b97f4a7c15L, 0x1b4e, 0xe4b1})),
                    SLOTS);
            results.put("products with candidates", session.products(new double[][] {values(SLOTS, 7)})[0]);
        }
        return results;
    }

    private static Launch launch(int round, int @Nullable [] chosen) {
        return new Launch(new double[] {0.0625}, new double[] {0.1, -0.2}, 0x1234567890abcdefL, round, 1, chosen);
    }

    private static double[] emitted(Session session, TiledRows rows) {
        Code code = new Code();
        code.eachRow(() -> code.emit(0, code.field(0).times(code.slot())));
        session.run(code.compile("emitter"), launch(0, null));
        double[] all = session.emitted();
        return IntStream.range(0, SLOTS)
                .mapToDouble(slot -> all[rows.index(slot, 0, 0, 1)])
                .toArray();
    }
}
