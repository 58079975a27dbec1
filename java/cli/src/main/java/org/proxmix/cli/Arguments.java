package org.proxmix.cli;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.cli.CommandLine;
import org.apache.commons.cli.DefaultParser;
import org.apache.commons.cli.MissingArgumentException;
import org.apache.commons.cli.Option;
import org.apache.commons.cli.ParseException;
import org.apache.commons.cli.UnrecognizedOptionException;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;

/** The words after a command: its flags with their values, and its file. */
final class Arguments {
    final Map<Flag, List<String>> given = new EnumMap<>(Flag.class);
    private final Command command;
    private final List<String> files;

    Arguments(Command command, String[] words) {
        this.command = command;
        CommandLine line = parse(spelledOut(words));
        for (Flag flag : command.flags()) {
            if (!line.hasOption(flag.word)) continue;
            List<String> values = flag.label.isEmpty() ? List.of("") : List.of(line.getOptionValues(flag.word));
            if (values.size() > 1 && flag != Flag.COVARIATES && flag != Flag.PARAMETERS && flag != Flag.SEARCH)
                throw new InputException(flag.toString(), "it is given more than once", "Keep one");
            given.put(flag, values);
        }
        files = line.getArgList();
    }

    /** A switch may also be written as in --quiet=true or --quiet=false. */
    private String[] spelledOut(String[] words) {
        List<String> plain = new ArrayList<>(List.of(words));
        for (Flag flag : command.flags()) {
            for (int i = plain.size() - 1; i >= 0 && flag.label.isEmpty(); i--) {
                if (plain.get(i).equalsIgnoreCase(flag + "=true")) plain.set(i, flag.toString());
                else if (plain.get(i).equalsIgnoreCase(flag + "=false")) plain.remove(i);
            }
        }
        return plain.toArray(new String[0]);
    }

    static org.apache.commons.cli.Options described(Command command) {
        org.apache.commons.cli.Options options = new org.apache.commons.cli.Options();
        for (Flag flag : command.flags()) {
            Option option = new Option(
                    flag == Flag.HELP ? "h" : flag == Flag.VERSION ? "V" : null,
                    flag.word,
                    !flag.label.isEmpty(),
                    flag.description);
            option.setArgName(flag.label);
            options.addOption(option);
        }
        return options;
    }

    private CommandLine parse(String[] words) {
        try {
            return DefaultParser.builder()
                    .setAllowPartialMatching(false)
                    .setStripLeadingAndTrailingQuotes(false)
                    .get()
                    .parse(described(command), words);
        } catch (UnrecognizedOptionException unknown) {
            String word = unknown.getOption().split("=", -1)[0];
            throw new InputException(
                    Words.printable(word),
                    command.word() + " has no such option",
                    Words.suggest(
                            word, command.flags().stream().map(Flag::toString).toList()));
        } catch (MissingArgumentException lacking) {
            throw new InputException("--" + lacking.getOption().getLongOpt(), "it needs a value", help());
        } catch (ParseException other) {
            throw new InputException(command.word(), Words.printable(String.valueOf(other.getMessage())), help());
        }
    }

    private String help() {
        return "Try 'proxmix " + command.word() + " --help'";
    }

    boolean has(Flag flag) {
        return given.containsKey(flag);
    }

    /** Empty if it was not given. */
    Optional<String> text(Flag flag) {
        return Optional.ofNullable(given.get(flag)).map(values -> values.get(0));
    }

    List<String> files() {
        return files;
    }

    /** Refuses any other number of them. */
    List<String> files(int count) {
        if (files.size() == count) return files;
        throw new InputException(
                command.word(),
                files.size() < count
                        ? "it needs a file to read"
                        : "it does not know what to do with " + Words.quote(files.get(count)),
                help());
    }
}
