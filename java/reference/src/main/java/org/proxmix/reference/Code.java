package org.proxmix.reference;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Statements that change an array of values. Variables keep their values from one run to the next. */
interface Code {
    void run(double[] values);

    static Code assignment(String target, String formula, Names names) {
        int place = names.add(target);
        Expression expression = Parser.parse(formula, names);
        return values -> values[place] = expression.of(values);
    }

    /** Reads NONMEM's abbreviated code: assignments, IF in its two forms, and DO WHILE. */
    static Code abbreviated(String text, Names names) {
        Deque<String> lines = new ArrayDeque<>();
        text.replace(" ", "").lines().filter(line -> !line.isEmpty()).forEach(lines::add);
        return block(lines, names);
    }

    private static Code block(Deque<String> lines, Names names) {
        List<Code> statements = new ArrayList<>();
        while (!lines.isEmpty() && !lines.element().matches("ENDIF|ENDDO|ELSE|ELSEIF\\(.*"))
            statements.add(statement(lines.remove(), lines, names));
        return values -> {
            for (Code statement : statements) statement.run(values);
        };
    }

    private static Code statement(String line, Deque<String> lines, Names names) {
        if (!line.matches("(IF|ELSEIF|DOWHILE)\\(.*"))
            return assignment(line.substring(0, line.indexOf('=')), line.substring(line.indexOf('=') + 1), names);
        int end = line.indexOf('(') + 1;
        for (int depth = 1; depth > 0; end++) depth += line.charAt(end) == '(' ? 1 : line.charAt(end) == ')' ? -1 : 0;
        Expression condition = Parser.parse(line.substring(line.indexOf('('), end), names);
        String rest = line.substring(end);
        boolean isBlock = rest.isEmpty() || rest.equals("THEN");
        Code body = isBlock ? block(lines, names) : statement(rest, lines, names);
        String closing = isBlock ? lines.remove() : "ENDIF";
        if (closing.equals("ENDDO"))
            return values -> {
                while (condition.of(values) != 0) body.run(values);
            };
        Code otherwise = otherwise(closing, lines, names);
        return values -> (condition.of(values) != 0 ? body : otherwise).run(values);
    }

    private static Code otherwise(String closing, Deque<String> lines, Names names) {
        if (closing.equals("ENDIF")) return values -> {};
        if (!closing.equals("ELSE")) return statement(closing, lines, names);
        Code block = block(lines, names);
        lines.remove();
        return block;
    }
}
