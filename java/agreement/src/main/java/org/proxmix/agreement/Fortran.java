package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes a model file's formulas as NONMEM's abbreviated code, which has IF only as a statement. */
final class Fortran {
    private static final Pattern LACKING = Pattern.compile("\\b(if|expit|logit)\\(");
    private static final String[][] SPELLINGS = {
        {"^", "**"},
        {" >= ", ".GE."},
        {" <= ", ".LE."},
        {" == ", ".EQ."},
        {" != ", ".NE."},
        {" > ", ".GT."},
        {" < ", ".LT."},
        {" and ", ".AND."},
        {" or ", ".OR."},
        {"lgamma", "GAMLN"},
        {"floor", "INT"},
        {"subpopulation", "MIXNUM"}
    };

    final List<String> lines = new ArrayList<>();
    private String time = "TIME";
    private int temporaries;

    /** Begins a record. The time is T in $DES, and TIME elsewhere. */
    void open(String name) {
        lines.add(name);
        time = name.equals("$DES") ? "T" : "TIME";
    }

    void assign(String name, String formula) {
        String code = spelled(formula);
        lines.add(name + " = " + code);
    }

    private String spelled(String formula) {
        Matcher call = LACKING.matcher(formula);
        if (!call.find()) {
            String code = formula.replaceAll("\\bt\\b", time);
            for (String[] spelling : SPELLINGS) code = code.replace(spelling[0], spelling[1]);
            return code.toUpperCase(Locale.ROOT);
        }
        List<String> arguments = new ArrayList<>();
        int from = call.end();
        for (int i = from, depth = 0; depth >= 0; i++) {
            char c = formula.charAt(i);
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (depth < 0 || (depth == 0 && c == ',')) {
                arguments.add(formula.substring(from, i).strip());
                from = i + 1;
            }
        }
        String value = switch (call.group(1)) {
            case "expit" -> "(1 / (1 + exp(-(#))))".replace("#", arguments.get(0));
            case "logit" -> "(-log(1 / (#) - 1))".replace("#", arguments.get(0));
            default -> choice(arguments);
        };
        return spelled(formula.substring(0, call.start()) + value + formula.substring(from));
    }

    /** Writes IF in its two forms by turns, and returns the variable that it sets. */
    private String choice(List<String> arguments) {
        String name = "TMP" + ++temporaries;
        boolean asBlock = temporaries % 2 == 0;
        String condition = spelled(arguments.get(0));
        if (asBlock) {
            lines.add("IF (" + condition + ") THEN");
            assign(name, arguments.get(1));
            lines.add("ELSE");
            assign(name, arguments.get(2));
            lines.add("ENDIF");
        } else {
            assign(name, arguments.get(2));
            String then = spelled(arguments.get(1));
            lines.add("IF (" + condition + ") " + name + " = " + then);
        }
        return name;
    }
}
