package org.proxmix.compute;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.program.Op;

@SuppressWarnings("EnumOrdinal")
class ProbeTest {
    @Test
    void itUsesEveryOperation() {
        int[] code = new Probe().program().code();
        Set<Op> missing = EnumSet.range(Op.END, Op.NEXT_ROW);
        for (int at = 0; at < code.length; at += 8) missing.remove(Op.values()[code[at]]);
        // Its second program emits.
        assertEquals(Set.of(Op.EMIT), missing);
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void everyBackEndAgreesWithJava(Engine engine) {
        assertNull(Probe.difference(engine, Fixtures.engines().get(0)));
    }
}
