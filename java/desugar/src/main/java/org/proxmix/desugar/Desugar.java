package org.proxmix.desugar;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Gives each lambda in a folder of class files a class of its own, and each record a plain equals and hashCode. Java otherwise
 * links them at their first use, which a small fit does over 300 times. A second run changes nothing.
 */
public final class Desugar {
    private static final String SUFFIX = "$$Lambda";

    private final Path folder;
    private final Map<String, ClassNode> classes = new HashMap<>();
    private final Set<ClassNode> changed = new LinkedHashSet<>();

    private Desugar(Path folder) {
        this.folder = folder;
    }

    /** The argument is the folder. */
    public static void main(String[] arguments) throws IOException {
        new Desugar(Path.of(arguments[0])).run();
    }

    private void run() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".class")).toList()) {
                ClassNode node = new ClassNode();
                new ClassReader(Files.readAllBytes(file)).accept(node, 0);
                classes.put(node.name, node);
            }
        }
        for (ClassNode node : List.copyOf(classes.values())) removeIfStale(node);
        for (ClassNode node : classes.values()) replaceCallSites(node);
        for (ClassNode node : changed) {
            ClassWriter writer = new ClassWriter(0);
            node.accept(writer);
            write(node.name, writer.toByteArray());
        }
    }

    /** The compiler does not know the lambdas' classes, and so leaves them when it removes or renews their owner. */
    private void removeIfStale(ClassNode node) throws IOException {
        ClassNode host = classes.get(node.nestHostClass);
        if (!node.name.contains(SUFFIX)
                || (host != null && host.nestMembers != null && host.nestMembers.contains(node.name))) return;
        Files.delete(folder.resolve(node.name + ".class"));
        classes.remove(node.name);
    }

    /** A lambda's class joins its owner's nest, and so may call what is private there. */
    private void replaceCallSites(ClassNode owner) throws IOException {
        ClassNode host = classes.getOrDefault(owner.nestHostClass, owner);
        int count = 0;
        for (MethodNode method : owner.methods) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                if (!(instruction instanceof InvokeDynamicInsnNode site)) continue;
                if (RecordMethods.suits(site)) {
                    RecordMethods.replace(method, site);
                    changed.add(owner);
                }
                if (!LambdaClass.suits(site)) continue;
                String name = owner.name + SUFFIX + ++count;
                write(name, new LambdaClass(name, site).bytes(owner.version, host.name));
                method.instructions.set(
                        site, new MethodInsnNode(Opcodes.INVOKESTATIC, name, LambdaClass.FACTORY, site.desc, false));
                if (host.nestMembers == null) host.nestMembers = new ArrayList<>();
                host.nestMembers.add(name);
                changed.addAll(List.of(owner, host));
            }
        }
    }

    private void write(String name, byte[] bytes) throws IOException {
        Files.write(folder.resolve(name + ".class"), bytes);
    }
}
