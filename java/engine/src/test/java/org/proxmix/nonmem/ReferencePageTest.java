package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.proxmix.Fixtures;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Vocabulary;

/** The manual's list of NONMEM's words is written from the table that the readers go by. */
class ReferencePageTest {
    private static final Path PAGE = Fixtures.EXAMPLES.resolveSibling("docs").resolve("nonmem-reference.md");
    /** With this variable of the environment, the test writes the page. */
    private static final String REWRITE = "PROXMIX_REWRITE_DOCS";

    private static final Map<Term.Use, String> USES = Map.of(
            Term.Use.USED, "used", Term.Use.IDLE, "idle", Term.Use.SKIPPED, "not run", Term.Use.REFUSED, "refused");

    private static final String OPENING = """
            <!-- ReferencePageTest writes this page from TermTable. Change the table, and run that test with PROXMIX_REWRITE_DOCS=1. -->
            # NONMEM reference

            This page lists the records, options, data items and reserved variables of NONMEM 7.5, and what Proxmix does with each.
            [NONMEM control streams](nonmem.md) is the place to start.

            | use | meaning |
            | --- | --- |
            | used | it has NONMEM's meaning |
            | idle | it is accepted, and changes no estimate or prediction. The summary names such records and options once |
            | not run | it asks for a step or an item that Proxmix lacks. A warning says so, and the rest of the stream runs |
            | refused | the run stops, and the message gives the line. A variable that is only read is refused where its value is needed |

            Other spellings stand in brackets. A record or an option may be cut to its first three letters, and its `=` may be left out, as in `TOL9`.
            In a name, `n` stands for a number, and `()` marks an array. A variable that NONMEM sets cannot be assigned.
            """;

    @Test
    void thePageIsCurrent() throws IOException {
        StringBuilder page = new StringBuilder(OPENING);
        for (Vocabulary section : Vocabulary.values()) page.append(table(section));
        if (System.getenv(REWRITE) != null) Files.writeString(PAGE, page);
        assertEquals(page.toString(), Files.readString(PAGE).replace("\r", ""), "Run this test with " + REWRITE + "=1");
    }

    private static String table(Vocabulary section) {
        Map<String, StringJoiner> rows = new LinkedHashMap<>();
        for (Term term :
                section.terms().stream().sorted(Comparator.comparing(Term::use)).toList()) {
            String note = term.note() + (term.remedy().isEmpty() ? "" : ". " + term.remedy());
            rows.computeIfAbsent(USES.get(term.use()) + " | " + escaped(note), unused -> new StringJoiner(", "))
                    .add(spelled(term, section == Vocabulary.RECORDS ? "$" : ""));
        }
        StringBuilder table = new StringBuilder(
                "\n## " + escaped(section.title) + "\n\n| name | use | note |\n| --- | --- | --- |\n");
        rows.forEach((use, names) -> table.append("| " + names + " | " + use + " |\n"));
        return table.toString();
    }

    private static String spelled(Term term, String prefix) {
        List<String> names =
                term.spellings().stream().map(name -> "`" + prefix + name + "`").toList();
        return names.size() == 1
                ? names.get(0)
                : names.stream().skip(1).collect(Collectors.joining(", ", names.get(0) + " (", ")"));
    }

    /** Markdown takes what stands between two dollar signs for a formula. */
    private static String escaped(String text) {
        return text.replaceAll("\\$[A-Z]+", "`$0`");
    }
}
