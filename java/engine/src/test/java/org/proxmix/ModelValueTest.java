package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertClose;
import static org.proxmix.model.Builtin.ADD;
import static org.proxmix.model.Builtin.DIVIDE;
import static org.proxmix.model.Builtin.EXP;
import static org.proxmix.model.Builtin.MULTIPLY;
import static org.proxmix.model.Builtin.NEGATE;
import static org.proxmix.model.Builtin.POWER;
import static org.proxmix.model.Builtin.SIN;

import java.nio.file.Path;
import java.util.List;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.compute.Engine;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.data.format.TableReader;
import org.proxmix.equation.Parameter;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.integral.ExactLikelihood;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.model.Analysis;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.model.Search;
import org.proxmix.model.Start;
import org.proxmix.model.Statement;
import org.proxmix.model.Transform;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** Models built in memory, in the forms that NONMEM's language has. */
class ModelValueTest {
    @TempDir
    Path folder;

    private static Node of(Builtin function, Node... arguments) {
        return function.of(arguments);
    }

    private static Node name(String name) {
        return new Node.Name(name, "");
    }

    private static Node theta(int number) {
        return new Node.Fixed("THETA" + number);
    }

    private static Node eta(int number) {
        return new Node.Random("ETA" + number);
    }

    private static Node eps(int number) {
        return new Node.Residual("EPS" + number);
    }

    private static Statement set(String name, Node value) {
        return Statement.assign(name, value, "");
    }

    private static FixedEffect fixed(int number, Transform scale, double init) {
        return new FixedEffect("THETA" + number, scale, new Start(init, false), "");
    }

    private static Block block(Block.Level level, String name, double deviation) {
        return Block.of(level, new Block.Effect(name, "sd(" + name + ")", new Start(deviation, false)), "");
    }

    private static Model model(
            List<FixedEffect> fixed, List<Block> random, List<Block> residual, Statement... statements) {
        return new Model(
                fixed,
                random,
                residual,
                List.of(statements),
                List.of(new Endpoint(new Node.Name("Y", ""), null, Response.NORMAL, name("Y"))),
                Model.Solver.USUAL,
                List.of(),
                List.of());
    }

    private Workspace open(Model model, String data, Engine engine) {
        Study study = new Study(
                new Analysis("memory", "memory", model, Analysis.Data.PLAIN, Search.usual("")),
                TableReader.read(Fixtures.write(folder, "data.csv", data)),
                List.of(),
                Study.Purpose.FIT);
        return new Workspace(new Timeline(study), engine, 1, 4, 3);
    }

    private static double logLikelihood(Workspace workspace) {
        Theta theta = workspace.study().start();
        Chains chains = new Chains(workspace);
        chains.restart(theta);
        ExactLikelihood likelihood = new ExactLikelihood(new ImportanceSampler(workspace, chains, false), 4096, 0, 1);
        likelihood.begin(theta, 8);
        return likelihood.adaptedAt(theta).logLikelihood();
    }

    /** One random effect in two parameters and in no linear form, a reassignment, and two residual effects, one of them exponential. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void anyUseOfEffectsHasTheLikelihoodOfQuadrature(Engine engine) {
        Model model = model(
                List.of(fixed(1, Transform.LOGNORMAL, 10), fixed(2, Transform.NORMAL, 0.3)),
                List.of(block(Block.Level.SUBJECT, "ETA1", 0.25)),
                List.of(block(Block.Level.OBSERVATION, "EPS1", 0.1), block(Block.Level.OBSERVATION, "EPS2", 0.4)),
                set("F", of(MULTIPLY, theta(1), of(ADD, new Node.Literal(1), of(SIN, eta(1))))),
                set("K", of(MULTIPLY, theta(2), of(EXP, of(MULTIPLY, new Node.Literal(0.5), eta(1))))),
                set("F", of(MULTIPLY, name("F"), of(EXP, of(NEGATE, of(MULTIPLY, name("K"), name("t")))))),
                set("Y", of(ADD, of(MULTIPLY, name("F"), of(EXP, eps(1))), eps(2))));
        double[][] values = {{8.1, 4.4, 2.9}, {6.0, 4.1, 1.6}};
        double expected = 0;
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < values.length; i++) {
            for (int k = 0; k < 3; k++) data.append(i + "," + (1 + 2 * k) + "," + values[i][k] + "\n");
            double integral = 0;
            for (double eta = -2; eta < 2; eta += 1e-3) {
                double density = new NormalDistribution(null, 0, 0.25).density(eta);
                for (int k = 0; k < 3; k++) {
                    double mean = 10 * (1 + Math.sin(eta)) * Math.exp(-0.3 * Math.exp(0.5 * eta) * (1 + 2 * k));
                    density *= new NormalDistribution(null, mean, Math.hypot(0.1 * mean, 0.4)).density(values[i][k]);
                }
                integral += density * 1e-3;
            }
            expected += Math.log(integral);
        }
        try (Workspace workspace = open(model, data.toString(), engine)) {
            assertEquals(expected, logLikelihood(workspace), 1e-3);
        }
    }

    @Test
    void aTypicalValueAssignedApartIsFoundAsAParameterWithItsEffect() {
        Model model = model(
                List.of(fixed(1, Transform.LOGNORMAL, 10), fixed(2, Transform.NORMAL, 0.75)),
                List.of(block(Block.Level.SUBJECT, "ETA1", 0.25)),
                List.of(block(Block.Level.OBSERVATION, "EPS1", 1)),
                set("TVA", of(MULTIPLY, theta(1), of(POWER, of(DIVIDE, name("WT"), new Node.Literal(70)), theta(2)))),
                set("A", of(MULTIPLY, name("TVA"), of(EXP, eta(1)))),
                set("Y", of(ADD, name("A"), eps(1))));
        try (Workspace workspace = open(model, "ID,TIME,DV,WT\n1,1,9,35\n2,1,12,140\n", new JavaEngine())) {
            Theta start = workspace.study().start();
            assertEquals(
                    List.of("A"),
                    workspace.study().model().parameters().stream()
                            .map(Parameter::name)
                            .toList());
            assertEquals(0, start.latent(start.indexOf("THETA1")));
            assertEquals(0, start.latent(start.indexOf("THETA2")));
            assertClose(
                    new double[] {10 * Math.pow(0.5, 0.75), 10 * Math.pow(2, 0.75)},
                    new Predictor(workspace).population(start).values(),
                    1e-12);
        }
    }

    /** The running total passes through a record that observes nothing, and starts again with each subject. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void aValueReadBeforeItsAssignmentComesFromThePreviousRecord(Engine engine) {
        Model model = model(
                List.of(fixed(1, Transform.NORMAL, 2)),
                List.of(),
                List.of(block(Block.Level.OBSERVATION, "EPS1", 1)),
                set("TOTAL", of(ADD, name("TOTAL"), of(MULTIPLY, theta(1), name("X")))),
                set("Y", of(ADD, name("TOTAL"), eps(1))));
        try (Workspace workspace =
                open(model, "ID,TIME,DV,EVID,X\n1,1,0,0,1\n1,2,.,2,10\n1,3,0,0,100\n2,1,0,0,5\n", engine)) {
            Theta start = workspace.study().start();
            assertClose(
                    new double[] {2, 222, 10},
                    new Predictor(workspace).population(start).values(),
                    1e-12);
            assertEquals(-(4 + 222 * 222 + 100 + 3 * Math.log(2 * Math.PI)) / 2, logLikelihood(workspace), 1e-6);
        }
    }

    @Test
    void resultsOfAnEarlierEvaluationSurviveALaterOne() {
        Model model = model(
                List.of(fixed(1, Transform.NORMAL, 1)),
                List.of(block(Block.Level.SUBJECT, "ETA1", 1)),
                List.of(block(Block.Level.OBSERVATION, "EPS1", 1)),
                set("Y", of(ADD, of(ADD, theta(1), eta(1)), eps(1))));
        try (Workspace workspace = open(model, "ID,TIME,DV\n1,1,3\n2,1,-5\n", new JavaEngine())) {
            Theta start = workspace.study().start();
            Chains chains = new Chains(workspace);
            chains.restart(start);
            ExactLikelihood likelihood =
                    new ExactLikelihood(new ImportanceSampler(workspace, chains, false), 1024, 0, 1);
            likelihood.begin(start, 0);
            Evaluation first = likelihood.at(start);
            double[] moved = start.values().clone();
            moved[start.indexOf("THETA1")] = 7;
            likelihood.at(start.with(moved));
            // Each DV is normal about THETA1, with variance 2.
            assertArrayEquals(new double[] {1, -3}, first.subjects().get().scores()[0], 1e-3);
        }
    }
}
