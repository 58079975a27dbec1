package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** A package may use only those before it. */
    private static final List<String> LAYERS = List.of(
            "api",
            "math",
            "program",
            "compute",
            "compute.jvm",
            "compute.cuda",
            "loop",
            "input",
            "data.table",
            "data.time",
            "data.format",
            "data.event",
            "data.genotype",
            "model",
            "equation",
            "toml",
            "nonmem.text",
            "nonmem.data",
            "nonmem.record",
            "nonmem.code",
            "nonmem",
            "parameter",
            "covariate",
            "study",
            "timeline",
            "candidate",
            "objective",
            "scan",
            "optimize",
            "kernel",
            "kernel.solver",
            "kernel.kinetics",
            "kernel.observation",
            "kernel.latent",
            "kernel.sampler",
            "kernel.integral",
            "kernel.approximate",
            "estimate",
            "infer",
            "diagnose",
            "tabulate",
            "select",
            "plot",
            "output",
            "run",
            "draft",
            "report",
            "resample",
            "family",
            "family.blocks",
            "family.network",
            "family.template",
            "verify",
            "command");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("/org/proxmix/desugar/"))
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
                    .allowEmptyShould(true)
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

    @Test
    void theModuleExportsOnlyTheApi() throws IOException {
        try (InputStream in = Files.newInputStream(
                Fixtures.EXAMPLES.resolveSibling("java/engine/target/classes/module-info.class"))) {
            assertEquals(
                    Set.of("org.proxmix", "org.proxmix.api"),
                    ModuleDescriptor.read(in).exports().stream()
                            .map(ModuleDescriptor.Exports::source)
                            .collect(Collectors.toSet()));
        }
    }
}
