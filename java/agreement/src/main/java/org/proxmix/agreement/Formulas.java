package org.proxmix.agreement;

import java.util.List;
import org.proxmix.agreement.Draft.Scale;

/** Random formulas that are finite wherever the parameters are. Each part is drawn under the name of its place in the tree. */
final class Formulas {
    /** Templates, in which x and y stand for any formula, and p and q for a positive one. */
    private static final List<String> ANY = List.of(
            "#p",
            "(#x + #y)",
            "(#x - #y)",
            "(#x * #y)",
            "(#x / #p)",
            "(-#x)",
            "log(#p)",
            "sin(#x)",
            "cos(#x)",
            "atan(#x)",
            "(#x^2)",
            "(#x^3)",
            "(#x^1)",
            "(-#x^2)",
            "abs(#x)",
            "min(#x, #y)",
            "max(#x, #y)",
            "lgamma(#p)",
            "(#x - #x)",
            "(#x * 0 + #y)",
            "(0 - #x)",
            "(1 * #x / 1)",
            "(#x - #y - 1)",
            "(#x / #p / 2)",
            "(#x + #x)",
            "(#x * #x)",
            "logit(expit(atan(#x)))",
            "log(exp(atan(#x)))",
            "sqrt(#p^2)",
            "(2 * (#x + #y))",
            "if(SEX == 1, #x, #y)",
            "if(WT >= 70 and SEX != 1, #x, 0)",
            "if(WT < 70 or SEX > 0, 1, #y)",
            "if(SEX > 0, #x / SEX, #y)",
            "if(SEX > 0, log(SEX * #p), #y)",
            "(floor(WT / 10) * #x / 7)",
            "(SEX * #p)^2",
            "(SEX^#p)",
            "sqrt(SEX * #p)");

    private static final List<String> POSITIVE = List.of(
            "(#p + #q)",
            "(#p * #q)",
            "(#p / #q)",
            "(1 / #p)",
            "sqrt(#p)",
            "(#p^0.5)",
            "(#p^(-1))",
            "(#p^0)",
            "(#p^1.5)",
            "(#p^atan(#x))",
            "(2^atan(#x))",
            "(1^#x)",
            "exp(atan(#x))",
            "exp(log(#p))",
            "exp(-log(#p))",
            "(1 + #x^2)",
            "expit(atan(#x))",
            "phi(atan(#x))",
            "min(#p, #q)",
            "max(#x, #p)",
            "(#p / #p)",
            "(#p / (#p + #q))",
            "(#p * #q / #p)",
            "(#p^2^0.5)",
            "exp(log(#p) + log(#q))",
            "if(SEX == 0, #p, #q)");

    private final Draft draft;
    private final List<String> variables;

    /** The variables, such as the time, may be leaves beside the parameters and covariates. */
    Formulas(Draft draft, List<String> variables) {
        this.draft = draft;
        this.variables = variables;
    }

    String any(String name, int depth) {
        if (depth > 0 && draft.choices.chance(name + ".branch", 0.85))
            return fill(draft.choices.pick(name, ANY), name, depth);
        return switch (draft.choices.below(name + ".leaf", 7)) {
            case 0, 1 -> draft.parameter(draft.choices.word(name + ".name", "BA", "BB"), Scale.NORMAL, 1, 0, -1, 0.4);
            case 2 -> draft.choices.word(name + ".constant", "1", "0", "(-1)", "2", "SEX");
            case 3 -> positive(name, 0);
            default -> variables.isEmpty() ? "SEX" : draft.choices.pick(name + ".variable", variables);
        };
    }

    String positive(String name, int depth) {
        if (depth > 0 && draft.choices.chance(name + ".branch", 0.7))
            return fill(draft.choices.pick(name, POSITIVE), name, depth);
        if (draft.choices.chance(name + ".known", 0.3))
            return draft.choices.word(name + ".constant", "1", "2", "0.5", "(WT / 70)");
        return draft.positive(draft.choices.word(name + ".name", "GA", "GB"), 1, 2, 0.5, 0.7);
    }

    private String fill(String template, String name, int depth) {
        String formula = template;
        for (String hole : List.of("x", "y", "p", "q"))
            if (formula.contains("#" + hole)) {
                String part = name + "." + hole;
                formula = formula.replace(
                        "#" + hole, "xy".contains(hole) ? any(part, depth - 1) : positive(part, depth - 1));
            }
        return formula.startsWith("(") && !formula.endsWith(")") ? "(" + formula + ")" : formula;
    }
}
