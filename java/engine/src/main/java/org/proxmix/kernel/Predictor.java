package org.proxmix.kernel;

import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.language.ModelFile;
import org.proxmix.model.Theta;
import org.proxmix.model.Timeline;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;

/** Predicts every observation row, and simulates new observations. */
public final class Predictor {
    /**
     * By row of the data file.
     *
     * @param deviations of the residual error, on the scale where it is normal
     * @param weightedResiduals meaningless where the row has no value
     */
    public record Predictions(double[] values, double[] deviations, double[] weightedResiduals) {}

    private final Workspace workspace;
    private final int[] effects;
    private @Nullable Program prediction;
    private @Nullable Program simulation;

    public Predictor(Workspace workspace) {
        this.workspace = workspace;
        effects = workspace.newColumns(workspace.structure().latentCount());
    }

    /** With every random effect at zero. */
    public Predictions population(Theta theta) {
        return predict(theta, new double[effects.length][workspace.subjects()], false);
    }

    /** At the given latent variables, as [latent variable][subject]. */
    public Predictions individual(Theta theta, double[][] latent) {
        return predict(theta, latent, true);
    }

    private Predictions predict(Theta theta, double[][] latent, boolean individual) {
        if (prediction == null) {
            Code code = new Code();
            Prior prior = new Prior(code, workspace);
            emitRows(
                    code,
                    prior.parameters(Exprs.select(workspace.control(code, 0), code.load(effects), prior.mean)),
                    (error, value) -> {
                        Expr deviation = error.deviation(value);
                        return new Expr[] {
                            value,
                            deviation,
                            workspace
                                    .field(code, Timeline.VALUE)
                                    .minus(error.centre(value))
                                    .over(deviation)
                        };
                    });
            prediction = code.compile();
        }
        for (int j = 0; j < effects.length; j++) workspace.write(effects[j], latent[j]);
        workspace.run(prediction, theta, RandomStream.NONE, 0, individual ? 1 : 0);
        double[][] channels = workspace.emitted(3);
        return new Predictions(channels[0], channels[1], channels[2]);
    }

    /** New random effects and observations, by row of the data file. */
    public double[] simulate(Theta theta, int replicate) {
        if (simulation == null) {
            Code code = new Code();
            Prior prior = new Prior(code, workspace);
            Draws draws = new Draws(code, workspace);
            emitRows(code, prior.parameters(prior.draw(draws.normals(effects.length))), (error, value) -> new Expr[] {
                error.observation(
                        error.centre(value).plus(error.deviation(value).times(draws.normals(1)[0])))
            });
            simulation = code.compile();
        }
        workspace.run(simulation, theta, RandomStream.SIMULATION, replicate);
        return workspace.emitted(1)[0];
    }

    private void emitRows(Code code, Expr[] parameters, BiFunction<ErrorModel, Expr, Expr[]> channelsOf) {
        List<ModelFile.Observation> observations = workspace.study().model().observations();
        new Trajectory(code, workspace, parameters).walk(scope -> {
            Expr[] channels = {};
            for (int e = 0; e < observations.size(); e++) {
                ErrorModel error = new ErrorModel(
                        workspace.structure(), e, observations.get(e).response(), workspace.globals(code));
                Expr[] own =
                        channelsOf.apply(error, scope.of(observations.get(e).variable()));
                channels = e == 0 ? own : Exprs.select(workspace.field(code, Timeline.observed(e)), own, channels);
            }
            for (int channel = 0; channel < channels.length; channel++) code.emit(channel, channels[channel]);
        });
    }
}
