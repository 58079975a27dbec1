package org.proxmix.reference;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A model file's equations. A call of {@code pk(...)} is written out as differential equations, and then nothing is special about it. */
final class Equations {
    private static final Pattern PK = Pattern.compile("\\bpk\\(");

    private final Names names;
    private final Map<String, String> texts = new LinkedHashMap<>();
    private final List<String> states = new ArrayList<>();
    private final List<Code> inOrder = new ArrayList<>();
    private final List<Code> changing = new ArrayList<>();

    Equations(String text, Names names) {
        this.names = names;
        List<String> declared = new ArrayList<>();
        for (String line : text.replaceAll("#.*", "")
                .lines()
                .filter(each -> !each.isBlank())
                .toList()) {
            String target = line.substring(0, line.indexOf('=')).replace(" ", "");
            texts.put(target, withoutPk(line.substring(line.indexOf('=') + 1)));
            if (target.startsWith("d/dt(")) declared.add(target.substring(5, target.length() - 1));
        }
        states.addAll(declared);
        states.forEach(names::add);
        Set<String> done = new HashSet<>();
        Set<String> moving = new HashSet<>(states);
        moving.addAll(List.of("t", "TIME", "tad", "lastdose"));
        for (String target : texts.keySet()) order(target, done, moving);
    }

    /** The compartments, in the order of their numbers. */
    List<String> states() {
        return states;
    }

    void evaluate(double[] values) {
        for (Code assignment : inOrder) assignment.run(values);
    }

    /** Evaluates only what depends on the time or the amounts. The arguments of {@code pk(...)} keep their values from the row. */
    void update(double[] values) {
        for (Code assignment : changing) assignment.run(values);
    }

    /** Puts an assignment after all that it uses. */
    private void order(String target, Set<String> done, Set<String> moving) {
        String text = texts.get(target);
        if (text == null || !done.add(target)) return;
        List<String> tokens = Parser.tokens(text);
        for (String token : tokens) order(token, done, moving);
        Code assignment = Code.assignment(target, text, names);
        inOrder.add(assignment);
        if (!target.startsWith("pk_") && tokens.stream().anyMatch(moving::contains)) {
            moving.add(target);
            changing.add(assignment);
        }
    }

    private String withoutPk(String text) {
        Matcher call = PK.matcher(text);
        if (!call.find()) return text;
        int depth = 0;
        int from = call.end();
        for (int i = from; depth >= 0; i++) {
            char c = text.charAt(i);
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (depth < 0 || (depth == 0 && c == ',')) {
                String[] argument = text.substring(from, i).split("=", 2);
                texts.put("pk_" + argument[0].strip(), argument[argument.length - 1]);
                from = i + 1;
            }
        }
        String central = texts.containsKey("pk_k") ? "-pk_k * central" : "-pk_CL * central / pk_V";
        if (texts.containsKey("pk_ka")) {
            declare("depot", "-pk_ka * depot");
            central += " + pk_ka * depot";
        }
        states.add("central");
        for (String n : List.of("", "2"))
            if (texts.containsKey("pk_Q" + n)) {
                String exchange = "pk_Q# * (central / pk_V - peripheral# / pk_Vp#)".replace("#", n);
                declare("peripheral" + n, exchange);
                central += " - " + exchange;
            }
        texts.put("d/dt(central)", central);
        return text.substring(0, call.start()) + "(central / pk_V)" + text.substring(from);
    }

    private void declare(String state, String slope) {
        states.add(state);
        texts.put("d/dt(" + state + ")", slope);
    }
}
