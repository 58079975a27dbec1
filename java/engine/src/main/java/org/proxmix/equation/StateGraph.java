package org.proxmix.equation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.math.Matrices;

/** Which states act on which, through their derivatives. States are numbered as they were declared. */
public final class StateGraph {
    /** [i][j]: whether state j acts on state i, directly or through others. */
    private final boolean[][] acts;

    public StateGraph(Equations equations) {
        List<String> states = equations.states();
        acts = new boolean[states.size()][states.size()];
        for (int i = 0; i < acts.length; i++) {
            Uses uses = equations.uses(equations.derivative(states.get(i)));
            for (int j = 0; j < acts.length; j++) acts[i][j] = uses.names.containsKey(states.get(j));
        }
        // Warshall's transitive closure.
        for (int k = 0; k < acts.length; k++) {
            for (boolean[] row : acts) {
                for (int j = 0; row[k] && j < acts.length; j++) row[j] |= acts[k][j];
            }
        }
    }

    /** Whether a state's present value matters to another's, or its own, later one. */
    public boolean reaches(int from, int to) {
        return from == to || acts[to][from];
    }

    /** Whether a state only adds something up, as an AUC or a urine amount does: no loop of feedback depends on it. */
    public boolean isCumulative(int state) {
        return IntStream.range(0, acts.length).noneMatch(i -> acts[i][i] && reaches(state, i));
    }

    /** The other states, in groups that all act on each other. A group comes after those that act on it. */
    public List<int[]> loops() {
        List<int[]> loops = new ArrayList<>();
        for (int state = 0; state < acts.length; state++) {
            int own = state;
            int[] members = Matrices.indices(acts.length, i -> reaches(i, own) && reaches(own, i));
            if (members[0] == state && !isCumulative(state)) loops.add(members);
        }
        loops.sort(Comparator.comparingInt(loop -> Matrices.indices(acts.length, i -> reaches(i, loop[0])).length));
        return loops;
    }
}
