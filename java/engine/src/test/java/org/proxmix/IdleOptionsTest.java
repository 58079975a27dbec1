package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.Backend;
import org.proxmix.api.Kernels;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Penalty;
import org.proxmix.api.PowerLaw;
import org.proxmix.api.Sampler;

/** Each kind of job is given every option at once, but for those that would make it another kind. */
class IdleOptionsTest {
    private static final String LOOP = "algorithm iterations step smoothing average no-polish sampler sweeps batch";
    private static final String FAMILY = "algorithm iterations step smoothing average sweeps";
    private static final String ALWAYS = "threads encoding";

    private static final String MODEL = Fixtures.model(
            "y = a + b * t",
            "a = { init = 10, distribution = 'normal', omega = 1 }; b = { init = 1, distribution = 'normal', random = false }",
            "error = 'constant'");
    private static final String STREAM =
            "\n$PRED\nY = THETA(1) + ETA(1) + THETA(2) * TIME + EPS(1)\n$THETA 10 1\n$OMEGA 1\n$SIGMA 1\n$ESTIMATION ";

    @TempDir
    Path folder;

    private static String data() {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder data = new StringBuilder("ID,TIME,DV,X\n");
        for (int id = 1; id <= 12; id++) {
            double level = 10 + random.nextGaussian();
            for (int time = 0; time < 3; time++)
                data.append(id + "," + time + "," + (level + time + 0.5 * random.nextGaussian()) + "," + id % 3 + "\n");
        }
        return data.toString();
    }

    /** By flag, without its dashes. */
    private Map<String, UnaryOperator<Options>> settings() {
        Map<String, UnaryOperator<Options>> all = new TreeMap<>();
        all.put("seed", options -> options.withSeed(5));
        all.put("threads", options -> options.withThreads(1));
        all.put("encoding", options -> options.withEncoding(StandardCharsets.ISO_8859_1));
        all.put("backend", options -> options.withBackend(Backend.JAVA));
        all.put("device", options -> options.withDevice(0));
        all.put("kernels", options -> options.withKernels(Kernels.COMPILED));
        all.put(
                "resume",
                options -> options.withCheckpoint(folder.resolve("checkpoint")).withResume(true));
        all.put("algorithm", options -> options.withAlgorithm(Algorithm.SAPG));
        all.put("iterations", options -> options.withIterations(8, 4));
        all.put("step", options -> options.withStep(new PowerLaw(0.9, -0.8)));
        all.put("smoothing", options -> options.withSmoothing(new PowerLaw(0.9, -0.3)));
        all.put("sweeps", options -> options.withSweeps(new PowerLaw(2, 0)));
        all.put("average", options -> options.withAveraging(Averaging.UNIFORM));
        all.put("batch", options -> options.withBatch(0.5));
        all.put("sampler", options -> options.withSampler(Sampler.MALA));
        all.put("chains", options -> options.withChains(2));
        all.put("no-polish", options -> options.withPolish(false));
        all.put("stratify", options -> options.withStratify("X"));
        all.put("all-subjects", options -> options.withAllSubjects(true));
        all.put("penalty", options -> options.withPenalty(Penalty.LASSO));
        all.put("lasso-share", options -> options.withLassoShare(0.3));
        all.put("parameters", options -> options.withParameters(List.of("a")));
        all.put("search", options -> options.withSearch(List.of("categorical=X")));
        all.put("ebic-gamma", options -> options.withEbicGamma(0.5));
        all.put("plain-ebic", options -> options.withPlainEbic(true));
        all.put("stability", options -> options.withStability(1));
        all.put("replicates", options -> options.withReplicates(1));
        all.put("draws", options -> options.withDraws(2));
        all.put("time-limit", options -> options.withTimeLimit(60));
        all.put("blocks", options -> options.withBlocks(2));
        all.put("directed", options -> options.withDirected(false));
        all.put("path", options -> options.withPath(true));
        all.put("non-negative", options -> options.withNonNegative(true));
        all.put("bound", options -> options.withBound(5));
        all.put("linear-fields", options -> options.withLinearFields(true));
        all.put("width", options -> options.withImageWidth(4));
        all.put("landmarks", options -> options.withLandmarks(4));
        return all;
    }

    private Output run(String command, String kind, Options plain) {
        Options options = switch (kind) {
            case "evaluate" -> plain.withEvaluate(true);
            case "focei" -> plain.withLikelihood(LikelihoodMethod.FOCEI);
            case "lambda" -> plain.withLambda(1);
            case "alpha" -> plain.withAlpha(0.05);
            case "report" -> plain.withReport(true);
            default -> plain;
        };
        Path input = switch (kind) {
            case "priors" -> Fixtures.study(folder, MODEL + "[priors]\na = { mean = 10, sd = 1 }", data());
            case "pooled" -> Fixtures.study(folder, MODEL.replace("omega = 1", "random = false"), data());
            case "foce stream" -> Fixtures.stream(folder, STREAM + "METHOD=1", data());
            case "saem stream" -> Fixtures.stream(folder, STREAM + "METHOD=SAEM", data());
            case "maxeval=0" -> Fixtures.stream(folder, STREAM + "METHOD=1 MAXEVAL=0", data());
            default -> Fixtures.study(folder, MODEL + "[select]\ncandidates = ['X']", data());
        };
        return switch (command) {
            case "check" -> Proxmix.check(input, options);
            case "fit" -> Proxmix.fit(input, options);
            case "select" -> Proxmix.select(input, options);
            case "predict" -> Proxmix.predict(input, options);
            case "simulate" -> Proxmix.simulate(input, options);
            case "sample" -> Proxmix.sample(input, options);
            case "bootstrap" -> Proxmix.bootstrap(input, options);
            case "sse" -> Proxmix.sse(input, options);
            case "blocks" ->
                Proxmix.blocks(
                        Fixtures.write(folder, "edges.csv", "from,to\na,b\nb,c\nc,a\nd,e\ne,f\nf,d\na,d\n"), options);
            default ->
                Proxmix.network(
                        Fixtures.write(
                                folder,
                                "samples.csv",
                                "a,b,c\n" + "0,0,1\n1,1,0\n0,1,1\n1,1,1\n0,0,0\n1,0,1\n".repeat(5)),
                        options);
        };
    }

    private static Set<String> words(String text) {
        return new TreeSet<>(text == null ? List.of() : List.of(text.split(" +")));
    }

    private static Set<String> named(Output output) {
        return output.warnings().stream()
                .filter(warning -> warning.matches("--.* ha(s|ve) no effect, since .*"))
                .flatMap(warning -> Stream.of(warning.replaceFirst(" ha(s|ve) no.*", "")
                        .replace("--", "")
                        .split(", ")))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The columns: a command, a kind of job, the options that it uses, and those that it refuses and so is not given. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "check     | plain       | parameters search |",
                "predict   | plain       | backend |",
                "simulate  | plain       | backend seed replicates |",
                "sample    | plain       | backend seed sampler chains draws |",
                "fit       | plain       | backend seed resume chains " + LOOP + " |",
                "fit       | report      | backend seed resume chains stratify all-subjects " + LOOP + " |",
                "fit       | evaluate    | backend seed resume chains |",
                "fit       | focei       | backend seed resume |",
                "fit       | priors      | backend seed resume chains | no-polish",
                "fit       | pooled      | backend seed resume algorithm iterations step smoothing average batch sweeps no-polish |",
                "fit       | lambda      | backend seed resume chains penalty parameters search " + LOOP + " |",
                "fit       | foce stream | backend seed resume | parameters",
                "fit       | maxeval=0   | backend seed resume | parameters",
                "fit       | saem stream | backend seed resume chains " + LOOP + " | parameters",
                "select    | focei       | backend seed resume chains penalty parameters search stability ebic-gamma plain-ebic "
                        + LOOP + " |",
                "select    | alpha       | backend seed resume chains penalty parameters search stability " + LOOP
                        + " |",
                "bootstrap | focei       | backend seed resume replicates stratify |",
                "sse       | focei       | backend seed resume replicates |",
                "sse       | plain       | backend seed resume replicates chains " + LOOP + " |",
                "blocks    | plain       | backend seed iterations smoothing average sweeps batch blocks directed | algorithm step sampler",
                "network   | lambda      | backend seed chains no-polish path non-negative bound linear-fields "
                        + FAMILY + " | batch sampler"
            })
    void anOptionIsUsedOrNamed(String command, String kind, String used, String refused) {
        Set<String> idle = new TreeSet<>(settings().keySet());
        idle.removeAll(words(refused));
        Options all = Options.defaults().withReport(false);
        Options needed = all;
        for (String flag : List.copyOf(idle)) {
            all = settings().get(flag).apply(all);
            if (!words(used + " " + ALWAYS).contains(flag)) continue;
            needed = settings().get(flag).apply(needed);
            idle.remove(flag);
        }
        Output plain = run(command, kind, needed);
        assertEquals(Set.of(), named(plain));
        // The second run must not go on from the first one's checkpoint.
        plain.write(folder.resolve("out"));
        Output output = run(command, kind, all);
        assertEquals(idle, named(output));
        // The sampler still finds the chains a start for the integrals, which moves the last digits.
        for (String table : plain.tableNames())
            Fixtures.assertClose(numbers(plain, table), numbers(output, table), 1e-6);
    }

    private static double[] numbers(Output output, String table) {
        return output.table(table).stream()
                .flatMap(List::stream)
                .filter(cell -> cell instanceof Number number && Double.isFinite(number.doubleValue()))
                .mapToDouble(cell -> ((Number) cell).doubleValue())
                .toArray();
    }

    @Test
    void everySettingHasItsPlaceInTheTable() {
        Set<String> covered =
                new TreeSet<>(words("evaluate likelihood lambda alpha fdr data covariates from spark emit-cuda"));
        covered.addAll(settings().keySet());
        Set<String> setters = Stream.of(Options.class.getMethods())
                .map(java.lang.reflect.Method::getName)
                .filter(name -> name.matches("with(?!Report|Progress|Checkpoint|OutputFolder|CovariateFiles).*"))
                .collect(Collectors.toSet());
        assertEquals(covered.size(), setters.size(), setters::toString);
        Options rest = Options.defaults()
                .withEvaluate(true)
                .withLikelihood(LikelihoodMethod.FO)
                .withLambda(1)
                .withAlpha(0.1)
                .withFdr(0.1)
                .withSpark("local")
                .withEmitCuda(true);
        assertEquals(
                words("evaluate likelihood lambda alpha fdr spark emit-cuda"), named(run("predict", "plain", rest)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "y = a + b * t | B = 2 * b\\ny = a + b * t | No observation depends on B, so",
                "y = a + b * t | slope = b * t\\ny = a | No observation depends on b, slope, so",
                "[model] | [model]\\ntolerance = { relative = 1e-9 } | tolerance under [model] have no effect",
                "random = false } | random = false, fixed = true }\\n[priors]\\nb = { mean = 1, sd = 1 } | prior on b moves no estimate"
            })
    void aPartOfTheModelThatCannotActIsNamed(String old, String replacement, String words) {
        Path model = Fixtures.study(folder, MODEL.replace(old, replacement.replace("\\n", "\n")), data());
        Fixtures.assertWarns(Proxmix.check(model, Options.defaults()), words);
    }

    @Test
    void studiesThatNoTableWouldHoldAreNamed() {
        assertEquals(
                Set.of("replicates"),
                named(run("simulate", "foce stream", Options.defaults().withReplicates(2))));
    }

    @Test
    void covariatesThatTheModelDoesNotUseAreNamed() {
        StringBuilder weights = new StringBuilder("ID,WT\n");
        for (int id = 1; id <= 12; id++) weights.append(id + "," + (60 + id) + "\n");
        Options options = Options.defaults().withCovariates(Fixtures.write(folder, "weights.csv", weights));
        assertEquals(Set.of("covariates"), named(run("predict", "plain", options)));
        Path using = Fixtures.study(folder, MODEL.replace("omega = 1", "effects = ['WT']"), data());
        assertEquals(Set.of(), named(Proxmix.predict(using, options)));
    }
}
