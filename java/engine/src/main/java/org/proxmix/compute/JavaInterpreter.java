package org.proxmix.compute;

import static org.proxmix.program.Program.LANES;

import java.util.Arrays;
import org.proxmix.math.Philox;
import org.proxmix.program.Op;
import org.proxmix.program.Program;

/** Runs a register program in Java, one instruction over a whole tile at a time. */
final class JavaInterpreter {
    private static final Op[] OPS = Op.values();

    private final int[] code;
    private final double[] constants;
    private final double[][] registers;

    JavaInterpreter(Program program) {
        code = program.code();
        constants = program.constants();
        registers = new double[Math.max(1, program.registerCount())][LANES];
    }

    private double[] register(int at) {
        return registers[code[at] / LANES];
    }

    void run(JavaTile tile, Launch launch) {
        int row = 0;
        for (int next = 0; ; ) {
            int at = next++ * Program.INSTRUCTION_LENGTH;
            Op op = OPS[code[at]];
            double[] d = register(at + 1);
            int a = code[at + 2];
            int b = code[at + 3];
            switch (op) {
                case END -> {
                    return;
                }
                case CONSTANT -> Arrays.fill(d, constants[a]);
                case ARGUMENT -> Arrays.fill(d, launch.arguments()[a]);
                case SLOT -> tile.slots(d);
                case LOAD -> tile.load(d, a);
                case POOL -> tile.pool(d, a, b);
                case COMBINE -> tile.combine(d, a, launch.coefficients());
                case FIELD -> tile.field(d, row, a);
                case STORE -> tile.store(register(at + 2), b);
                case SUM -> tile.sum(register(at + 2), b, code[at + 4]);
                case EMIT -> tile.emit(register(at + 2), row, b);
                case UNIFORMS, NORMALS -> draw(op, at, launch);
                case SKIP_IF_NONE -> next = any(register(at + 2)) ? next : b;
                case REPEAT_IF_ANY -> next = any(register(at + 2)) ? b : next;
                case FIRST_ROW -> {
                    row = 0;
                    next = tile.rowCount == 0 ? b : next;
                }
                case NEXT_ROW -> next = ++row < tile.rowCount ? b : next;
                default -> calculate(op, d, register(at + 2), register(at + 3), register(at + 4));
            }
        }
    }

    // The frequent operations have loops of their own, which the JIT can vectorize.
    private static void calculate(Op op, double[] d, double[] a, double[] b, double[] c) {
        switch (op) {
            case MOVE -> System.arraycopy(a, 0, d, 0, LANES);
            case ADD -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] + b[i];
            }
            case SUBTRACT -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] - b[i];
            }
            case MULTIPLY -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] * b[i];
            }
            case DIVIDE -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] / b[i];
            }
            case MULTIPLY_ADD -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] * b[i] + c[i];
            }
            case MULTIPLY_SUBTRACT -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] * b[i] - c[i];
            }
            case NEGATED_MULTIPLY_ADD -> {
                for (int i = 0; i < LANES; i++) d[i] = c[i] - a[i] * b[i];
            }
            case EXP_OF_PRODUCT -> {
                for (int i = 0; i < LANES; i++) d[i] = Math.exp(a[i] * b[i]);
            }
            case SELECT -> {
                for (int i = 0; i < LANES; i++) d[i] = a[i] != 0 ? b[i] : c[i];
            }
            default -> {
                for (int i = 0; i < LANES; i++) d[i] = op.apply(a[i], b[i], c[i]);
            }
        }
    }

    private static boolean any(double[] mask) {
        for (double lane : mask) {
            if (lane != 0) return true;
        }
        return false;
    }

    private void draw(Op op, int at, Launch launch) {
        double[] values = new double[4];
        for (int lane = 0; lane < LANES; lane++) {
            Philox.uniforms(
                    launch.seed(),
                    (int) (long) register(at + 5)[lane],
                    launch.iteration(),
                    (int) (long) register(at + 6)[lane],
                    ((int) register(at + 7)[lane] << 8) + launch.purpose(),
                    values);
            if (op == Op.NORMALS) Philox.toNormals(values);
            for (int i = 0; i < 4; i++) register(at + 1 + i)[lane] = values[i];
        }
    }
}
