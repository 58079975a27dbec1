package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.proxmix.model.Node;
import org.proxmix.model.ResidualCorrelation;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Instruction;
import org.proxmix.nonmem.text.Line;

/**
 * The correlation of a stream's residuals. Adjacent records with one value of the item L2 share their EPSs. CORRL2(k,m) is the
 * correlation between this observation's EPSs of block m of SIGMA and those of the subject's kth observation.
 */
final class LevelTwo {
    /** The program grows with the square of the observations in a group. */
    private static final int MOST_IN_A_GROUP = 30;

    private static final String OPENS = "the start of a group of residuals";

    /** The values that the likelihood needs, by name. */
    final Map<String, Node> outputs = new LinkedHashMap<>();
    /** Null where the residuals are independent. */
    final @Nullable ResidualCorrelation correlation;

    private final ControlStream stream;

    LevelTwo(ControlStream stream, Events events, RecordCode code) {
        this.stream = stream;
        Line serial = stream.instructions().stream()
                .filter(each -> each instanceof Instruction.Assignment assignment
                        && assignment.target().name().equals("CORRL2"))
                .map(Instruction::line)
                .findFirst()
                .orElse(null);
        Groups shared = Groups.of(events, row -> !events.continuesLevelTwo(row));
        Groups groups = serial == null ? shared : Groups.of(events, events.data::startsSubject);
        if (groups.largest() < 2) {
            correlation = null;
            return;
        }
        if (serial == null) checkRank(events.data, shared);
        else if (shared.largest() > 1 || stream.assigned().contains("F_FLAG"))
            throw serial.unsupported(
                    "CORRL2 with F_FLAG, or with observations that share an L2,", "Remove one of them");
        if (groups.largest() > MOST_IN_A_GROUP)
            throw events.data.fault(
                    groups.endOfLargest(),
                    "the residuals of " + groups.largest() + " observations are correlated, and the limit is "
                            + MOST_IN_A_GROUP,
                    "Use fewer of them, or do without the correlation");
        outputs.put(OPENS, code.columns.derive(OPENS, groups::opens));
        correlation = new ResidualCorrelation(
                new Node.Name(OPENS, stream.input.line.place()),
                groups.largest(),
                serial == null ? Map.of() : correlations(code, groups.largest(), serial));
    }

    private void checkRank(Dataset data, Groups groups) {
        int effects =
                VarianceBlock.rows(stream.isSingleSubject() ? stream.parameters.omega() : stream.parameters.sigma());
        if (groups.largest() > effects && !stream.assigned().contains("F_FLAG"))
            throw data.fault(
                    groups.endOfLargest(),
                    groups.largest() + " observations share their EPSs through L2, but the model has only " + effects,
                    "Give each kind of observation an EPS of its own, or drop L2");
    }

    private Map<String, List<Node.Name>> correlations(RecordCode code, int largest, Line line) {
        List<VarianceBlock> blocks = stream.parameters.sigma();
        // NM-TRAN joins some single variances into one block, and the stream does not show which.
        if (blocks.isEmpty() || (blocks.size() > 1 && blocks.stream().anyMatch(block -> block.size() == 1)))
            throw line.unsupported(
                    "CORRL2, unless SIGMA is one variance or blocks of two rows or more,",
                    "Write the residual as W*EPS(1)");
        Map<String, List<Node.Name>> correlations = new LinkedHashMap<>();
        for (int m = 0; m < blocks.size(); m++) {
            List<Node.Name> names = new ArrayList<>();
            for (int k = 1; k < largest; k++) {
                String key = "CORRL2(" + k + "," + (m + 1) + ")";
                outputs.put(key, Objects.requireNonNullElse(code.code.present(key), Fold.ZERO));
                names.add(new Node.Name(key, line.place()));
            }
            for (int i = 1; i <= blocks.get(m).size(); i++)
                correlations.put("EPS" + (blocks.get(m).first() + i), names);
        }
        return correlations;
    }

    /**
     * Runs of records, and the observations in them.
     *
     * @param opens 1 on the first observation of each
     * @param endOfLargest the last observation of the run that has the most
     */
    private record Groups(double[] opens, int largest, int endOfLargest) {
        static Groups of(Events events, IntPredicate starts) {
            double[] opens = new double[events.data.size()];
            int largest = 0;
            int end = 0;
            for (int row = 0, count = 0; row < opens.length; row++) {
                if (starts.test(row)) count = 0;
                if (!events.observations.get(row)) continue;
                opens[row] = count++ == 0 ? 1 : 0;
                if (count > largest) end = row;
                largest = Math.max(largest, count);
            }
            return new Groups(opens, largest, end);
        }
    }
}
