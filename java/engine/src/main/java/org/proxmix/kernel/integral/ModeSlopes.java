package org.proxmix.kernel.integral;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Parameter;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Likelihood;
import org.proxmix.math.Matrices;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Variable;

/**
 * How each subject's mode moves with some parameters that have no random effect: B = -(W + P)^-1 C, where W and C are the data's
 * expected information in the latent variables and across to the parameters, and P is the population's precision.
 *
 * <p>Where a random effect can make up for such a parameter, Louis' formula is a small difference of large terms. Moving the samples by
 * B times the parameter's change is a shift, which leaves the integral as it is, and takes the large terms away.
 */
final class ModeSlopes {
    private static final Set<Builtin> KINKS = EnumSet.of(
            Builtin.LESS,
            Builtin.AT_MOST,
            Builtin.GREATER,
            Builtin.AT_LEAST,
            Builtin.MIN,
            Builtin.MAX,
            Builtin.ABS,
            Builtin.FLOOR);

    final Program program;
    private final Workspace workspace;
    private final int[] parameters;

    /** As [parameter][latent variable]. */
    private final int[][] columns;

    /** The last argument has the columns of the modes. */
    ModeSlopes(Workspace workspace, BitSet chosen, int[] modes) {
        this.workspace = workspace;
        parameters = chosen.stream().toArray();
        int size = modes.length;
        Code code = new Code();
        Directions directions = new Directions(code, workspace, chosen::get, g -> false);
        PopulationDensity population =
                new PopulationDensity(code, workspace.structure(), directions.predictors, directions.variances);
        Variable[] at = code.independents(code.load(modes));
        Variable[] all = Stream.concat(Arrays.stream(at), Arrays.stream(directions.variables))
                .toArray(Variable[]::new);
        Expr[] information =
                new Likelihood(code, workspace, population.parameters(at), directions.variances, all).information();
        Expr[][] covariance = Exprs.symmetric(Exprs.inverse(Exprs.plus(population.precision(), information)));
        columns = new int[parameters.length][];
        for (int k = 0; k < columns.length; k++) {
            Expr[] slope = Exprs.times(
                    covariance,
                    Exprs.times(Exprs.slice(information, Matrices.packedLength(size + k), size), code.constant(-1)));
            columns[k] = workspace.newColumns(size);
            code.store(columns[k], Exprs.masked(Exprs.allFinite(slope), slope));
        }
        program = workspace.prepare(code, "shifts");
    }

    /** At a kink in the latent variables, the second derivatives of moving samples would lack a term. */
    static boolean applyTo(ResolvedModel model) {
        if (model.parameters().stream().noneMatch(Parameter::isRandom)) return false;
        Equations equations = model.equations();
        List<Node> roots = new ArrayList<>(equations.assignments().values());
        roots.addAll(equations.derivatives());
        Compartments kinetics = equations.kinetics();
        if (kinetics != null) roots.addAll(kinetics.arguments().values());
        for (Endpoint endpoint : model.endpoints()) roots.add(endpoint.value());
        roots.addAll(model.modifiers(Statement.Modifier.F));
        List<Node> turning = new ArrayList<>(model.timings());
        equations.operations(roots).stream()
                .filter(call -> KINKS.contains(call.function()))
                .forEach(turning::add);
        return turning.stream().noneMatch(node -> equations.usesAmounts(node) || model.isRandom(node));
    }

    /** The same values, with the derivatives of samples that move. The directions include every parameter. */
    Expr[] moved(Code code, Expr[] latent, Directions directions) {
        Expr[] moved = latent;
        for (int k = 0; k < parameters.length; k++) {
            Expr parameter = directions.predictors[parameters[k]];
            moved = Exprs.plus(moved, Exprs.times(workspace.pool(code, columns[k]), parameter.minus(parameter.held())));
        }
        return moved;
    }
}
