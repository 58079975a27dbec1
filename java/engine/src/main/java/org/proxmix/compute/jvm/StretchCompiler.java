package org.proxmix.compute.jvm;

import java.lang.invoke.MethodHandles;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.proxmix.program.Op;
import org.proxmix.program.Program;

/**
 * Turns a stretch of arithmetic into a class with one loop over the lanes, whose values are local variables. Equal stretches share a
 * class, whatever arrays they work on, so the JVM optimizes a model's likelihood once and not in each program.
 */
final class StretchCompiler {
    /** One step of a stretch. Its value is named by its place among the steps. */
    sealed interface Step {}

    record Load(int array) implements Step {}

    record Store(int array, int value) implements Step {}

    record Literal(double value) implements Step {}

    record Apply(Op op, List<Integer> operands) implements Step {}

    private static final int MOST_KEPT = 8192;
    private static final Map<List<Step>, Stretch> KEPT = new LinkedHashMap<>(16, 0.75f, true);

    /** The local variables: this, the arrays' array, the lane, a double for an exponential, each array, and then two for each value. */
    private static final int LANE = 2;

    private static final int SHIFTED = 3;
    private static final int FIRST_ARRAY = 5;

    private final MethodVisitor code;
    private final int firstValue;

    private StretchCompiler(MethodVisitor code, int arrays) {
        this.code = code;
        firstValue = FIRST_ARRAY + arrays;
    }

    static synchronized Stretch compile(List<Step> steps, int arrays) {
        Stretch stretch = KEPT.computeIfAbsent(steps, unused -> define(bytecode(steps, arrays)));
        if (KEPT.size() > MOST_KEPT) KEPT.remove(KEPT.keySet().iterator().next());
        return stretch;
    }

    private static Stretch define(byte[] bytes) {
        try {
            return (Stretch) MethodHandles.lookup()
                    .defineHiddenClass(bytes, true)
                    .lookupClass()
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static byte[] bytecode(List<Step> steps, int arrays) {
        String name = Type.getInternalName(Stretch.class);
        String object = Type.getInternalName(Object.class);
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, name + "Compiled", null, object, new String[] {name});
        MethodVisitor constructor = writer.visitMethod(Opcodes.ACC_PUBLIC, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, object, "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(0, 0);
        new StretchCompiler(writer.visitMethod(Opcodes.ACC_PUBLIC, "run", "([[D)V", null, null), arrays).loop(steps);
        return writer.toByteArray();
    }

    private void loop(List<Step> steps) {
        for (int local = FIRST_ARRAY; local < firstValue; local++) {
            code.visitVarInsn(Opcodes.ALOAD, 1);
            code.visitIntInsn(Opcodes.SIPUSH, local - FIRST_ARRAY);
            code.visitInsn(Opcodes.AALOAD);
            code.visitVarInsn(Opcodes.ASTORE, local);
        }
        code.visitInsn(Opcodes.ICONST_0);
        code.visitVarInsn(Opcodes.ISTORE, LANE);
        Label top = new Label();
        code.visitLabel(top);
        for (int place = 0; place < steps.size(); place++) write(steps.get(place), firstValue + 2 * place);
        code.visitIincInsn(LANE, 1);
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitIntInsn(Opcodes.BIPUSH, Program.LANES);
        code.visitJumpInsn(Opcodes.IF_ICMPLT, top);
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);
    }

    private void write(Step step, int local) {
        if (step instanceof Store store) {
            element(store.array());
            push(store.value());
            code.visitInsn(Opcodes.DASTORE);
            return;
        }
        if (step instanceof Load load) {
            element(load.array());
            code.visitInsn(Opcodes.DALOAD);
        } else if (step instanceof Literal literal) {
            code.visitLdcInsn(literal.value());
        } else if (step instanceof Apply apply) {
            apply(apply.op(), apply.operands());
        }
        code.visitVarInsn(Opcodes.DSTORE, local);
    }

    private void element(int array) {
        code.visitVarInsn(Opcodes.ALOAD, FIRST_ARRAY + array);
        code.visitVarInsn(Opcodes.ILOAD, LANE);
    }

    private void push(int value) {
        code.visitVarInsn(Opcodes.DLOAD, firstValue + 2 * value);
    }

    /** Products are not fused, since Math.fma is very slow where the processor lacks it. */
    private void apply(Op op, List<Integer> in) {
        switch (op) {
            case MULTIPLY_ADD, MULTIPLY_SUBTRACT -> {
                apply(Op.MULTIPLY, in.subList(0, 2));
                push(in.get(2));
                code.visitInsn(op == Op.MULTIPLY_ADD ? Opcodes.DADD : Opcodes.DSUB);
            }
            case NEGATED_MULTIPLY_ADD -> {
                push(in.get(2));
                apply(Op.MULTIPLY, in.subList(0, 2));
                code.visitInsn(Opcodes.DSUB);
            }
            case EXP_OF_PRODUCT -> {
                apply(Op.MULTIPLY, in);
                operate(Op.EXP, 1);
            }
            default -> {
                for (int value : in) push(value);
                operate(op, in.size());
            }
        }
    }

    private void operate(Op op, int arity) {
        switch (op) {
            case ADD -> code.visitInsn(Opcodes.DADD);
            case SUBTRACT -> code.visitInsn(Opcodes.DSUB);
            case MULTIPLY -> code.visitInsn(Opcodes.DMUL);
            case DIVIDE -> code.visitInsn(Opcodes.DDIV);
            case NEGATE -> code.visitInsn(Opcodes.DNEG);
            case EXP -> exponential();
            case ABS, SQRT, EXPM1, LOG, SIN, COS -> call(Math.class, op.name().toLowerCase(Locale.ROOT), arity);
            case POWER -> call(Math.class, "pow", arity);
            case MIN, MAX, FLOOR, ERFC, LESS, EQUAL, SELECT ->
                call(LaneMath.class, op.name().toLowerCase(Locale.ROOT), arity);
            case LESS_OR_EQUAL -> call(LaneMath.class, "lessOrEqual", arity);
            default -> throw new IllegalArgumentException(op + " is no arithmetic");
        }
    }

    /** Of the number on the stack. */
    private void exponential() {

        call(LaneMath.class, "inRange", 1);
        code.visitInsn(Opcodes.DUP2);
        call(LaneMath.class, "shifted", 1);
        code.visitInsn(Opcodes.DUP2);
        code.visitVarInsn(Opcodes.DSTORE, SHIFTED);
        call(LaneMath.class, "whole", 1);
        call(LaneMath.class, "remainder", 2);
        call(LaneMath.class, "series", 1);
        code.visitVarInsn(Opcodes.DLOAD, SHIFTED);
        call(LaneMath.class, "scale", 1);
        code.visitInsn(Opcodes.DMUL);
    }

    private void call(Class<?> owner, String name, int arity) {
        code.visitMethodInsn(
                Opcodes.INVOKESTATIC, Type.getInternalName(owner), name, "(" + "D".repeat(arity) + ")D", false);
    }
}
