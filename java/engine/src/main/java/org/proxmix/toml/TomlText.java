package org.proxmix.toml;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Parses a model file's text as TOML, and explains where that fails. */
final class TomlText {
    private static final Pattern CURLY = Pattern.compile("[“”„‘’]");
    private static final Pattern ESCAPE = Pattern.compile("\\\\u(\\p{XDigit}{4})");
    private static final int LONGEST_MESSAGE = 200;

    private TomlText() {}

    static TomlTable parse(String file, String text, Notes notes) {
        TomlParseResult parsed = attempt(file, text);
        if (!parsed.hasErrors()) return parsed;
        // Word processors curl quotes as they are typed.
        Matcher curly = CURLY.matcher(text);
        if (curly.find()) {
            TomlParseResult straight =
                    attempt(file, text.replaceAll("[“”„]", "\"").replaceAll("[‘’]", "'"));
            if (!straight.hasErrors()) {
                notes.warn(Words.printable(file) + ", line "
                        + parsed.errors().get(0).position().line() + ": curly quotes such as " + curly.group()
                        + " are not TOML, and were read as straight ones.");
                return straight;
            }
        }
        TomlParseError error = parsed.errors().get(0);
        String message = ESCAPE.matcher(String.valueOf(error.getMessage()))
                .replaceAll(
                        escape -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16))));
        throw new InputException(
                file + ", line " + error.position().line(),
                "this is not valid TOML: "
                        + Words.printable(message.substring(0, Math.min(LONGEST_MESSAGE, message.length()))),
                CURLY.matcher(message).find()
                        ? "Replace the curly quotes by straight ones, and check the brackets and commas"
                        : "Check the quotes, brackets and commas; write a path with / or in single quotes");
    }

    private static TomlParseResult attempt(String file, String text) {
        try {
            return Toml.parse(text);
        } catch (StackOverflowError tooDeep) {
            throw new InputException(file, "brackets are nested too deeply", "Check that this is a model file");
        }
    }
}
