package org.proxmix.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.input.Words;
import org.proxmix.output.Bundle;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.run.Provenance;
import org.proxmix.run.Task;
import org.proxmix.verify.Folder;
import org.proxmix.verify.Verdict;
import org.proxmix.verify.Verifier;

/** {@code verify}: the NONMEM runs under a folder, each evaluated at NONMEM's estimates and compared with what it left. */
public final class VerifyCommand {
    private static final List<String> HEADER = List.of(
            "run status method nonmem proxmix difference tolerance compared subject reason stream data estimates"
                    .split(" "));

    private VerifyCommand() {}

    public static Output run(Path place, Options options) {
        Provenance provenance = new Provenance(options);
        provenance.begin(Task.VERIFY, null, List.of());
        Folder folder = new Folder(place);
        if (folder.runs.isEmpty() && folder.own.isEmpty())
            throw new InputException(
                    place.toString(),
                    "no NONMEM run was found there",
                    "Name a folder with listings, or with .ext files beside their control streams");
        Verifier verifier = new Verifier(folder, options);
        List<Verdict> verdicts = new ArrayList<>();
        for (Path run : folder.runs) {
            options.progress().update("Runs", verdicts.size(), folder.runs.size());
            verdicts.add(verifier.verify(run));
        }
        List<String> warnings = new ArrayList<>(folder.warnings);
        warnings.addAll(provenance.warnings());
        if (verdicts.isEmpty()) warnings.add("There is no NONMEM run here, but only Proxmix's own results.");
        Bundle bundle = new Bundle(table(verdicts) + totals(verdicts, folder), warnings, provenance.inputs());
        bundle.add(
                "verification.csv",
                Sheet.of(HEADER, verdicts.stream().map(VerifyCommand::row).toList()));
        return bundle;
    }

    private static List<Object> row(Verdict verdict) {
        return List.of(
                verdict.run,
                Provenance.lower(verdict.status),
                verdict.method,
                verdict.nonmem,
                verdict.proxmix,
                verdict.proxmix - verdict.nonmem,
                verdict.tolerance,
                String.join(" ", verdict.compared),
                verdict.subject,
                verdict.reason(),
                verdict.stream,
                verdict.data,
                verdict.estimates);
    }

    /** A run's reason stands under its row. */
    private static String table(List<Verdict> verdicts) {
        if (verdicts.isEmpty()) return "";
        TextTable table = new TextTable();
        table.add("run", "status", "method", "NONMEM", "Proxmix", "compared");
        for (Verdict verdict : verdicts)
            table.add(
                    verdict.run,
                    Provenance.lower(verdict.status),
                    verdict.method,
                    objective(verdict.nonmem),
                    objective(verdict.proxmix),
                    String.join(" ", verdict.compared));
        StringBuilder text = new StringBuilder();
        String[] lines = table.toString().split("\n", -1);
        for (int k = 0; k <= verdicts.size(); k++) {
            text.append(lines[k]).append('\n');
            String reason = k == 0 ? "" : verdicts.get(k - 1).reason();
            if (!reason.isEmpty())
                text.append("      ").append(Words.printable(reason)).append('\n');
        }
        return text + "\n";
    }

    private static String objective(double value) {
        return Double.isNaN(value) ? "" : TextTable.decimals(value, 3);
    }

    private static String totals(List<Verdict> verdicts, Folder folder) {
        int[] counts = new int[Verdict.Status.values().length];
        for (Verdict verdict : verdicts) counts[verdict.status.ordinal()]++;
        return "Of " + Words.count(verdicts.size(), "run") + ": agrees " + counts[Verdict.Status.AGREES.ordinal()]
                + ", differs " + counts[Verdict.Status.DIFFERS.ordinal()] + ", refused "
                + counts[Verdict.Status.REFUSED.ordinal()] + ".\n"
                + (folder.own.isEmpty()
                        ? ""
                        : "Passed over, since Proxmix wrote them: "
                                + Words.list(
                                        folder.own.stream().map(folder::name).toList()) + "\n");
    }
}
