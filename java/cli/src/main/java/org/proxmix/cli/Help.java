package org.proxmix.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.cli.help.HelpFormatter;
import org.apache.commons.cli.help.TextHelpAppendable;

/** What --help prints. */
final class Help {
    private static final int WIDTH = 110;

    private Help() {}

    static void ofProgram(PrintWriter out) {
        out.println("Usage: proxmix COMMAND FILE [OPTIONS]");
        out.println("Fits nonlinear mixed-effects models and selects their covariates.");
        out.println();
        for (Command command : Command.values()) out.printf("  %-10s %s%n", command.word(), command.description);
        out.println();
        out.println("'proxmix COMMAND --help' lists a command's options, and 'proxmix --version' shows the version.");
    }

    static void of(Command command, PrintWriter out) {
        out.println("Usage: proxmix " + command.word()
                + (command.operands.isEmpty() ? "" : " " + command.operands + " [OPTIONS]"));
        out.println(command.description
                + (command.operands.equals("MODEL") ? " MODEL is a model file or a control stream." : ""));
        out.println();
        List<String> words = command.flags().stream().map(flag -> flag.word).toList();
        TextHelpAppendable text = new TextHelpAppendable(out);
        text.setMaxWidth(WIDTH);
        try {
            HelpFormatter.builder()
                    .setShowSince(false)
                    .setComparator(Comparator.comparingInt(option -> words.indexOf(option.getLongOpt())))
                    .setHelpAppendable(text)
                    .get()
                    .printOptions(Arguments.described(command));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
