package org.proxmix.desugar;

import java.util.Arrays;
import java.util.Objects;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Writes out the equals and hashCode that {@link java.lang.runtime.ObjectMethods} would link for a record. */
final class RecordMethods {
    private static final Type OBJECT = Type.getType(Object.class);
    private static final Type OBJECTS = Type.getType(Objects.class);

    private RecordMethods() {}

    static boolean suits(InvokeDynamicInsnNode site) {
        return site.bsm.getOwner().equals("java/lang/runtime/ObjectMethods") && !site.name.equals("toString");
    }

    /** The call site is all that the method holds. */
    static void replace(MethodNode method, InvokeDynamicInsnNode site) {
        method.instructions.clear();
        method.localVariables = null;
        GeneratorAdapter code = new GeneratorAdapter(method, method.access, method.name, method.desc);
        Type record = (Type) site.bsmArgs[0];
        Handle[] fields = Arrays.copyOfRange(site.bsmArgs, 2, site.bsmArgs.length, Handle[].class);
        if (site.name.equals("equals")) writeEquals(method, code, record, fields);
        else writeHashCode(code, record, fields);
        code.returnValue();
        method.maxStack = 4;
    }

    private static void writeEquals(MethodNode method, GeneratorAdapter code, Type record, Handle[] fields) {
        Label differs = code.newLabel();
        code.loadArg(0);
        code.instanceOf(record);
        code.ifZCmp(GeneratorAdapter.EQ, differs);
        for (Handle field : fields) {
            code.loadThis();
            boxed(code, record, field);
            code.loadArg(0);
            code.checkCast(record);
            boxed(code, record, field);
            code.invokeStatic(OBJECTS, new Method("equals", Type.BOOLEAN_TYPE, new Type[] {OBJECT, OBJECT}));
            code.ifZCmp(GeneratorAdapter.EQ, differs);
        }
        code.push(true);
        code.returnValue();
        code.mark(differs);
        method.visitFrame(Opcodes.F_SAME, 0, null, 0, null);
        code.push(false);
    }

    private static void writeHashCode(GeneratorAdapter code, Type record, Handle[] fields) {
        code.push(0);
        for (Handle field : fields) {
            code.push(31);
            code.math(GeneratorAdapter.MUL, Type.INT_TYPE);
            code.loadThis();
            boxed(code, record, field);
            code.invokeStatic(OBJECTS, new Method("hashCode", Type.INT_TYPE, new Type[] {OBJECT}));
            code.math(GeneratorAdapter.ADD, Type.INT_TYPE);
        }
    }

    /** A wrapper compares as a record's component does, also at NaN and at the two zeros. */
    private static void boxed(GeneratorAdapter code, Type record, Handle field) {
        code.getField(record, field.getName(), Type.getType(field.getDesc()));
        code.valueOf(Type.getType(field.getDesc()));
    }
}
