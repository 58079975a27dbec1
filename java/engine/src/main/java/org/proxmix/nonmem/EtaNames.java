package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.nonmem.data.InputRecord;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Expression;
import org.proxmix.nonmem.text.Instruction;

/** Names each ETA by the variable that it enters: the first that joins it to a THETA, or else the first that reads it. */
public final class EtaNames {
    private EtaNames() {}

    /** An ETA keeps a name such as ETA4 where it shares its variance with others, or its variable's name is taken. */
    public static List<String> of(ControlStream stream) {
        int count = VarianceBlock.rows(stream.parameters.omega());
        String[] entered = new String[count];
        BitSet settled = new BitSet();
        Map<String, BitSet> etasOf = new HashMap<>();
        Set<String> withThetas = new HashSet<>(Set.of("THETA"));
        for (Instruction each : stream.instructions("PRED", "PK", "DES", "ERROR")) {
            if (!(each instanceof Instruction.Assignment assignment)) continue;
            String target = assignment.target().name();
            BitSet etas = new BitSet();
            assignment.value().eachSymbol(symbol -> {
                if (withThetas.contains(symbol.name())) withThetas.add(target);
                etas.or(etasOf.getOrDefault(symbol.name(), new BitSet()));
                if (symbol.name().equals("ETA")
                        && symbol.arguments().size() == 1
                        && symbol.arguments().get(0) instanceof Expression.Constant index
                        && index.value() >= 1
                        && index.value() <= count) etas.set((int) index.value() - 1);
            });
            etasOf.computeIfAbsent(target, unused -> new BitSet()).or(etas);
            etas.andNot(settled);
            for (int eta : etas.stream().toArray()) {
                if (entered[eta] == null || withThetas.contains(target)) entered[eta] = target;
                settled.set(eta, withThetas.contains(target));
            }
        }
        List<String> names = new ArrayList<>();
        for (int eta = 0; eta < count; eta++) {
            VarianceBlock block = VarianceBlock.containing(stream.parameters.omega(), eta);
            boolean shared = stream.parameters.omega().stream()
                    .anyMatch(other -> other.isRepeat() && other.original() == block.original());
            String name = entered[eta];
            boolean usable = name != null
                    && !shared
                    && !name.matches("Y|F_FLAG|ETA\\d+")
                    && !names.contains(name)
                    && stream.input.kept(name).isEmpty()
                    && !InputRecord.isReserved(name);
            names.add(usable ? name : "ETA" + (eta + 1));
        }
        return names;
    }
}
