package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** A package may use only those before it. */
    private static final List<String> LAYERS = List.of(
            "api",
            "math",
            "program",
            "compute",
            "loop",
            "data",
            "language",
            "model",
            "kernel",
            "estimate",
            "infer",
            "diagnose",
            "select",
            "resample",
            "plot",
            "report",
            "blocks",
            "network",
            "template");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.proxmix");

    @Test
    void importsRunOneWay() {
        for (int i = 0; i < LAYERS.size(); i++) {
            String[] above = Stream.concat(
                            LAYERS.stream().skip(i + 1).map(layer -> "org.proxmix." + layer), Stream.of("org.proxmix"))
                    .toArray(String[]::new);
            ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAPackage("org.proxmix." + LAYERS.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(above)
                    .check(CLASSES);
        }
    }

    @Test
    void everyPackageHasItsPlace() {
        for (JavaClass each : CLASSES) {
            assertTrue(
                    each.getPackageName().equals("org.proxmix")
                            || LAYERS.contains(each.getPackageName().substring("org.proxmix.".length())),
                    each.getName());
        }
    }

    @Test
    void theEntryPointShowsOnlyTheApi() {
        for (Method method : Proxmix.class.getMethods()) {
            assertFalse(
                    method.toGenericString().matches(".*org\\.proxmix\\.(?!api\\.|Proxmix\\.).*"),
                    method::toGenericString);
        }
    }
}
