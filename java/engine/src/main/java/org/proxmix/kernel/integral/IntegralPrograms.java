package org.proxmix.kernel.integral;

import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Sums;
import org.proxmix.equation.Parameter;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Program;
import org.proxmix.study.Study;

/** The programs that sample and add up. They leave out the data's derivatives in parameters that nothing moves. */
final class IntegralPrograms {
    /** Of the complete-data information. */
    private static final double DROWNED = 0.05;

    private final Workspace workspace;

    /** Null with one chain, when the last program does the sampling too. */
    private final @Nullable Program sampling;

    private final Program finishing;
    final Directions directions;
    final SubjectTotals totals;
    final @Nullable ModeSlopes slopes;

    /** The parameters without a random effect, by whether they are estimated. */
    private final BitSet held = new BitSet();

    private final BitSet estimated = new BitSet();

    /** Those without a random effect that a selection may put terms on. */
    private final BitSet searched = new BitSet();

    /**
     * Compiles them.
     *
     * @param shape has the entries that are free; null for no derivatives at all
     * @param modes their columns, if the samples are to move with them
     */
    IntegralPrograms(
            Workspace workspace,
            ImportanceProposal proposal,
            Allocation allocation,
            @Nullable Theta shape,
            boolean keepsInformation,
            int @Nullable [] modes) {
        this.workspace = workspace;
        if (shape != null) classify(workspace.study(), shape);
        if (keepsInformation) estimated.or(searched);
        slopes = modes == null || estimated.isEmpty() ? null : new ModeSlopes(workspace, estimated, modes);
        Code code = new Code();
        directions = new Directions(code, workspace, p -> shape != null, g -> shape != null);
        for (int p : held.stream().toArray()) directions.predictors[p] = directions.predictors[p].held();
        Expr[] sums = WeightedSums.sample(
                code, workspace, proposal, directions, slopes, allocation.points(code, workspace.control(code, 0)));
        if (workspace.chains() > 1) {
            int[] columns = workspace.newColumns(sums.length);
            code.store(columns, sums);
            sampling = workspace.prepare(code, "importance");
            code = new Code();
            sums = workspace.pool(code, columns);
        } else {
            sampling = null;
        }
        totals = new SubjectTotals(
                code,
                workspace,
                proposal,
                allocation,
                directions,
                new WeightedSums(sums, workspace.structure().latentCount(), directions.variables.length),
                keepsInformation);
        finishing = workspace.prepare(code, sampling == null ? "importance" : "totals");
    }

    /** The scores of a parameter that terms may be tried on are needed, and so are those that give a mixture's probabilities. */
    private void classify(Study study, Theta shape) {
        List<Parameter> parameters = study.model().parameters();
        for (int p = 0; p < parameters.size(); p++) {
            Parameter own = parameters.get(p);
            searched.set(
                    p, !own.isRandom() && study.analysis().search().parameters().contains(own.name()));
            held.set(p, !own.isRandom() && !own.isPlaceholder() && !searched.get(p));
        }
        for (int k = 0; k < study.model().logShares().size(); k++)
            held.clear(study.model().markerOf(k));
        for (int i : shape.free()) {
            int p = shape.parameter(i);
            if (p >= 0 && (held.get(p) || searched.get(p))) estimated.set(p);
        }
        held.andNot(estimated);
    }

    /** Whether the random effects take away nearly all that the data would say about some parameter without one. */
    boolean drowns(Evaluation found) {
        Theta theta = found.theta();
        for (int i : theta.coefficients()) {
            if (estimated.get(theta.parameter(i))
                    && (!theta.isFixed(i) || searched.get(theta.parameter(i)))
                    && found.information()[i][i] < DROWNED * found.completeInformation()[i]) return true;
        }
        return false;
    }

    /** After the modes have been found at the same theta. */
    Sums run(Theta theta, ExactLikelihood how) {
        int used = theta.structure().latentCount() == 0 ? 1 : how.points();
        if (slopes != null)
            workspace.runOn(workspace.firstChains(), slopes.program, theta, how.looseness(), RandomStream.NONE, 0);
        if (sampling != null)
            workspace.runOn(null, sampling, theta, how.looseness(), RandomStream.IMPORTANCE, how.shifts(), used);
        Sums sums = workspace.runOn(
                workspace.firstChains(),
                finishing,
                theta,
                how.looseness(),
                RandomStream.IMPORTANCE,
                how.shifts(),
                used,
                how.shifts() < 0 ? 1 : 0);
        workspace.countEvaluations(Math.round(sums.get(totals.samplesTaken)));
        return sums;
    }

    boolean suit(Theta theta) {
        for (int i : theta.free()) {
            if (theta.parameter(i) >= 0 && held.get(theta.parameter(i))) return false;
        }
        return true;
    }
}
