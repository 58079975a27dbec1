package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Words;

/** The code of one kind of record, such as $PK. */
public final class AbbreviatedCode {
    /** Of IF blocks and loops within each other; each ELSE IF counts as a level. */
    static final int MOST_NESTING = 200;

    /** Verbatim lines that only declare, or raise a limit of NONMEM's solvers. */
    private static final Pattern HARMLESS = Pattern.compile(
            "|FIRST|MAIN|LAST|!.*|(USE|COMMON|INTEGER|REAL|DOUBLE PRECISION|LOGICAL|CHARACTER)\\b[^=]*+(=>[^=]*+|(?<=KIND)=[^=]*+)*+|(IMAX|MXSTEP|MXSTP0\\d|MAXFCN)\\s*=\\s*\\d+");

    private static final Pattern VERBATIM_ASSIGNMENT = Pattern.compile("(COM\\(\\d{1,4}\\)|[A-Z]\\w*)\\s*=.+");
    private static final Pattern OUTPUT =
            Pattern.compile("(WRITE|OPEN|CLOSE|REWIND)\\s*\\([^=]*(=.*\\).*)?|PRINT\\s*[*\\d].*|\\d+\\s+FORMAT.*");
    private static final Pattern KEYWORD = Pattern.compile(
            "(IF|ELSE\\s*IF|DO\\s*WHILE)(?=\\s*\\()|(ELSE|END\\s*IF|END\\s*DO|RETURN|CONTINUE)$|(CALL|INCLUDE)(?=\\s+[^=\\s])|EXIT(?=[\\s\\d]*$)");

    public final List<Instruction> instructions;
    /** NONMEM's CALLFL: which records the code runs on. It is -1 for all, and -2 for additional and lagged doses too. */
    private int callFlag = -1;

    private final List<Line> statements = new ArrayList<>();
    /** The variables that the statements so far set. */
    private final Set<String> assigned = new HashSet<>();

    private final Set<String> needless;
    private final ThetaTransforms thetas;
    private boolean includesReserved;
    private int at;

    /**
     * Reads it.
     *
     * @param replacements what $ABBREVIATED does to a statement
     * @param needless takes the names of what only tunes NONMEM
     */
    public AbbreviatedCode(
            List<Line> lines,
            UnaryOperator<String> replacements,
            ThetaTransforms thetas,
            Scaling scaling,
            Set<String> needless) {
        this.needless = needless;
        this.thetas = thetas;
        StringBuilder open = new StringBuilder();
        Line first = null;
        for (Line line : lines) {
            String text = Words.fold(line.text()).strip();
            if (text.isEmpty()) continue;
            if (first == null) first = line;
            boolean goesOn = text.endsWith("&") && !text.startsWith("\"");
            open.append(goesOn ? text.substring(0, text.length() - 1) : text);
            if (goesOn) continue;
            if (!isProtocol(open.toString(), line))
                statements.add(new Line(first.place(), replacements.apply(open.toString()), ""));
            open.setLength(0);
            first = null;
        }
        if (first != null) throw first.fault("the statement ends with an & and does not go on", "Remove the &");
        instructions = scaling.applied(block(0));
        if (at < statements.size())
            throw statements
                    .get(at)
                    .fault(
                            Words.quote(statements.get(at).text()) + " closes nothing",
                            "Add the IF ... THEN or DO WHILE that it belongs to, or remove it");
    }

    public int callFlag() {
        return callFlag;
    }

    /** Whether it includes nonmem_reserved_general, which reserves more names. */
    public boolean includesReserved() {
        return includesReserved;
    }

    /** A line such as CALLFL=1 or (OBSERVATIONS ONLY). */
    private boolean isProtocol(String text, Line line) {
        String plain = text.replaceAll("\\s", "");
        if (plain.matches("\\(?COMRES=-?\\d+\\)?")) return true;
        if (plain.matches("\\(?CALLFL=(-[12]|[01])\\)?")) callFlag = Integer.parseInt(plain.replaceAll("[^-\\d]", ""));
        else if (!plain.startsWith("(")) return false;
        else if (plain.matches("\\((ONCE|IND).*")) callFlag = 1;
        else if (plain.matches("\\((NEW(EVENT)?TIME|(ONLY)?OBS).*")) callFlag = 0;
        else if (plain.matches("\\((NON-?EVENT|ADDITIONAL|LAGGED).*")) callFlag = -2;
        else if (!plain.startsWith("(EVERY")) throw line.unsupported(Words.quote(text));
        return true;
    }

    private static String keyword(Line line) {
        Matcher matcher = KEYWORD.matcher(line.text());
        return matcher.lookingAt() ? matcher.group() : "";
    }

    private ExpressionParser afterKeyword(Line line) {
        return new ExpressionParser(
                line.text().substring(keyword(line).length()), line, symbol -> thetas.applied(symbol, line));
    }

    private String nextKeyword() {
        return at < statements.size() ? keyword(statements.get(at)).replaceAll("\\s", "") : "END";
    }

    /** Up to the statement that ends it. */
    private List<Instruction> block(int depth) {
        List<Instruction> block = new ArrayList<>();
        while (!nextKeyword().startsWith("END") && !nextKeyword().startsWith("ELSE"))
            statement(statements.get(at++), depth, block);
        return block;
    }

    private void statement(Line line, int depth, List<Instruction> block) {
        if (depth > MOST_NESTING)
            throw line.fault("blocks are nested more than " + MOST_NESTING + " levels deep", "Simplify them");
        String text = line.text();
        boolean verbatim = text.startsWith("\"");
        String bare = verbatim ? text.substring(1).strip() : text;
        if (OUTPUT.matcher(bare).matches()) {
            block.add(new Instruction.Output(line));
        } else if (verbatim) {
            if (HARMLESS.matcher(bare).matches()) needless.add("verbatim declarations and limits");
            else block.add(verbatim(bare, line));
        } else {
            ExpressionParser parser = afterKeyword(line);
            switch (keyword(line).replaceAll("\\s", "")) {
                case "IF" -> block.add(branch(parser, line, depth, true));
                case "DOWHILE" -> block.add(loop(parser, line, depth));
                case "CALL" -> block.add(new Instruction.Call(parser.symbol(), line));
                case "EXIT" -> block.add(new Instruction.Exit(line));
                case "RETURN" -> block.add(new Instruction.Unsupported("RETURN", line));
                case "CONTINUE" -> {}
                case "INCLUDE" -> {
                    if (!text.contains("NONMEM_RESERVED"))
                        throw line.unsupported("INCLUDE", "Put the file's text in its place");
                    includesReserved = true;
                }
                default -> block.add(assignment(parser, line));
            }
        }
    }

    /** Verbatim code that only sets one of the stream's own variables, as for a table, spoils no more than that variable. */
    private Instruction verbatim(String text, Line line) {
        Matcher found = VERBATIM_ASSIGNMENT.matcher(text);
        if (!found.matches() || !(found.group(1).startsWith("COM(") || assigned.contains(found.group(1))))
            return new Instruction.Unsupported("the verbatim code " + Words.quote(text), line);
        return new Instruction.Assignment(
                new ExpressionParser(found.group(1), line).symbol(), new Expression.Verbatim(text), line);
    }

    private Instruction assignment(ExpressionParser parser, Line line) {
        Expression.Symbol target = parser.symbol();
        assigned.add(target.name());
        parser.expect("=");
        Expression value = parser.expression();
        parser.expectEnd();
        return new Instruction.Assignment(target, value, line);
    }

    private static Expression condition(ExpressionParser parser) {
        parser.expect("(");
        Expression condition = parser.expression();
        parser.expect(")");
        return condition;
    }

    private Instruction branch(ExpressionParser parser, Line line, int depth, boolean mayBeOneLine) {
        Expression condition = condition(parser);
        if (mayBeOneLine && !parser.rest().equals("THEN")) {
            List<Instruction> only = new ArrayList<>();
            statement(new Line(line.place(), parser.rest(), ""), depth + 1, only);
            return new Instruction.Branch(condition, only, List.of(), line);
        }
        parser.expect("THEN");
        parser.expectEnd();
        List<Instruction> then = block(depth + 1);
        if (nextKeyword().equals("ELSEIF")) {
            Line next = statements.get(at++);
            ExpressionParser rest = afterKeyword(next);
            return new Instruction.Branch(condition, then, List.of(branch(rest, next, depth + 1, false)), line);
        }
        List<Instruction> otherwise = List.of();
        if (nextKeyword().equals("ELSE")) {
            at++;
            otherwise = block(depth + 1);
        }
        close("ENDIF", line);
        return new Instruction.Branch(condition, then, otherwise, line);
    }

    private Instruction loop(ExpressionParser parser, Line line, int depth) {
        Expression condition = condition(parser);
        parser.expectEnd();
        List<Instruction> body = block(depth + 1);
        close("ENDDO", line);
        return new Instruction.Loop(condition, body, line);
    }

    private void close(String keyword, Line opening) {
        if (!nextKeyword().equals(keyword))
            throw opening.fault("the block that starts here has no " + keyword, "Add it");
        at++;
    }
}
