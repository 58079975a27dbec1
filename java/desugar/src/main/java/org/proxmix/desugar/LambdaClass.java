package org.proxmix.desugar;

import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/** The class that {@link java.lang.invoke.LambdaMetafactory#metafactory} would make for one call site. */
final class LambdaClass {
    /** Its static method that takes the captured values. */
    static final String FACTORY = "of";

    private static final Type OBJECT = Type.getType(Object.class);

    private static final Type[] PRIMITIVES = {
        Type.BOOLEAN_TYPE,
        Type.CHAR_TYPE,
        Type.BYTE_TYPE,
        Type.SHORT_TYPE,
        Type.INT_TYPE,
        Type.LONG_TYPE,
        Type.FLOAT_TYPE,
        Type.DOUBLE_TYPE
    };
    private static final String[] WRAPPERS = {
        "Boolean", "Character", "Byte", "Short", "Integer", "Long", "Float", "Double"
    };

    private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    private final Type self;
    private final InvokeDynamicInsnNode site;
    private final Type[] captured;

    LambdaClass(String name, InvokeDynamicInsnNode site) {
        self = Type.getObjectType(name);
        this.site = site;
        captured = Type.getArgumentTypes(site.desc);
    }

    /** Serializable lambdas, and those that need bridges, have another bootstrap method and stay as they are. */
    static boolean suits(InvokeDynamicInsnNode site) {
        return site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")
                && site.bsm.getName().equals("metafactory")
                && ((Handle) site.bsmArgs[1]).getTag() != Opcodes.H_INVOKESPECIAL;
    }

    byte[] bytes(int version, String nestHost) {
        writer.visit(
                version,
                Opcodes.ACC_FINAL | Opcodes.ACC_SUPER | Opcodes.ACC_SYNTHETIC,
                self.getInternalName(),
                null,
                OBJECT.getInternalName(),
                new String[] {Type.getReturnType(site.desc).getInternalName()});
        writer.visitNestHost(nestHost);
        writeConstruction();
        writeCall((Type) site.bsmArgs[0], (Handle) site.bsmArgs[1], (Type) site.bsmArgs[2]);
        return writer.toByteArray();
    }

    private GeneratorAdapter begin(int access, Method method) {
        return new GeneratorAdapter(access, method, null, null, writer);
    }

    private static void end(GeneratorAdapter code) {
        code.returnValue();
        code.endMethod();
    }

    private void writeConstruction() {
        Method constructor = new Method("<init>", Type.VOID_TYPE, captured);
        GeneratorAdapter code = begin(Opcodes.ACC_PRIVATE, constructor);
        code.loadThis();
        code.invokeConstructor(OBJECT, Method.getMethod("void <init>()"));
        for (int i = 0; i < captured.length; i++) {
            writer.visitField(
                    Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL, "value" + i, captured[i].getDescriptor(), null, null);
            code.loadThis();
            code.loadArg(i);
            code.putField(self, "value" + i, captured[i]);
        }
        end(code);

        code = begin(Opcodes.ACC_STATIC, new Method(FACTORY, site.desc));
        code.newInstance(self);
        code.dup();
        code.loadArgs();
        code.invokeConstructor(self, constructor);
        end(code);
    }

    /** The interface's method has the first type once its generics are erased, and the last at this site. */
    private void writeCall(Type erased, Handle target, Type instantiated) {
        GeneratorAdapter code = begin(Opcodes.ACC_PUBLIC, new Method(site.name, erased.getDescriptor()));
        Type owner = Type.getObjectType(target.getOwner());
        boolean constructs = target.getTag() == Opcodes.H_NEWINVOKESPECIAL;
        int receivers = constructs || target.getTag() == Opcodes.H_INVOKESTATIC ? 0 : 1;
        if (constructs) {
            code.newInstance(owner);
            code.dup();
        }
        for (int i = 0; i < captured.length; i++) {
            code.loadThis();
            code.getField(self, "value" + i, captured[i]);
        }
        for (int i = 0; i < erased.getArgumentCount(); i++) {
            int place = captured.length + i - receivers;
            Type given = instantiated.getArgumentTypes()[i];
            code.loadArg(i);
            convert(code, erased.getArgumentTypes()[i], given);
            Type wanted = place < 0 ? owner : Type.getArgumentTypes(target.getDesc())[place];
            convert(code, given, wanted);
        }
        int opcode = constructs
                ? Opcodes.INVOKESPECIAL
                : receivers == 0
                        ? Opcodes.INVOKESTATIC
                        : target.isInterface() ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
        code.visitMethodInsn(opcode, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
        if (erased.getReturnType().getSort() != Type.VOID)
            convert(code, constructs ? owner : Type.getReturnType(target.getDesc()), erased.getReturnType());
        end(code);
    }

    private static boolean isPrimitive(Type type) {
        return type.getSort() < Type.ARRAY;
    }

    /** Casts, boxes, unboxes or widens the value on the stack. */
    private static void convert(GeneratorAdapter code, Type from, Type to) {
        if (from.equals(to)) return;
        if (isPrimitive(from) && isPrimitive(to)) {
            code.cast(from, to);
        } else if (isPrimitive(from)) {
            code.valueOf(from);
        } else if (isPrimitive(to)) {
            Type held = unboxed(from, to);
            code.unbox(held);
            code.cast(held, to);
        } else {
            code.checkCast(to);
        }
    }

    private static Type unboxed(Type wrapper, Type otherwise) {
        for (int i = 0; i < WRAPPERS.length; i++) {
            if (wrapper.getInternalName().equals("java/lang/" + WRAPPERS[i])) return PRIMITIVES[i];
        }
        return otherwise;
    }
}
