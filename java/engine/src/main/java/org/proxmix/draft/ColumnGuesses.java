package org.proxmix.draft;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Table;
import org.proxmix.input.Words;

/** Finds the columns that have a role under an unusual name. */
final class ColumnGuesses {
    /** For each role, patterns for a name's letters, the likeliest first. Units in brackets are passed over. */
    private static final Map<Role, List<String>> NAMES = new EnumMap<>(Map.of(
            Role.ID,
                    List.of(
                            "ID|U?SUBJ(ECT)?(ID|NO|NUMBER)?",
                            "(PATIENT|PAT|PT|PARTICIPANT|INDIVIDUAL|ANIMAL)(ID|NO|NUMBER)?"),
            Role.TIME,
                    List.of(
                            "T|TIME(H|HR|HRS|HOURS?|MIN|D|DAYS?)?|ACTUALTIME|AFRLT|TAFD",
                            "HOURS?|HRS?|MINUTES?|DAYS?|WEEKS?|MONTHS?|YEARS?"),
            Role.DV,
                    List.of(
                            "DV|CP|COBS|CONC(ENTRATION)?(.?G.?L)?|OBS(ERVATION|ERVED)?|AVAL",
                            "VALUE|RESULT|RESPONSE|OUTCOME|COUNT|STATUS|EVENT"),
            Role.AMT, List.of("(AMT|AMOUNT|DOSE)(.?G)?")));

    private ColumnGuesses() {}

    /** Whether a table could be the data, among others in its file. */
    static boolean suits(Table table, Map<Role, String> given) {
        return Stream.of(Role.ID, Role.TIME)
                .allMatch(role -> given.containsKey(role)
                        ? table.has(given.get(role))
                        : role.findIn(table) != null || !matches(table, role).isEmpty());
    }

    /** The given names, and a guess for each role that has no column of its usual name. */
    static Map<Role, String> of(Table table, Map<Role, String> given) {
        Map<Role, String> columns = new EnumMap<>(Role.class);
        columns.putAll(given);
        for (Role role : Role.values()) {
            // Which rows to leave out is not for a guess to decide.
            if (given.containsKey(role) || role.findIn(table) != null || role == Role.MDV) continue;
            List<String> found = matches(table, role).stream()
                    .filter(name -> !Words.containsFolded(columns.values(), name))
                    .toList();
            if (found.size() == 1) columns.put(role, found.get(0));
            else if (!found.isEmpty() || role == Role.ID || role == Role.TIME || role == Role.DV)
                throw new InputException(
                        table.source(),
                        "it is unclear which column is the " + role + ", among "
                                + Words.list(
                                        found.isEmpty()
                                                ? table.names().stream()
                                                        .filter(name -> !name.isEmpty())
                                                        .toList()
                                                : found),
                        "Name it, as in --columns " + role.key() + "=NAME");
        }
        return columns;
    }

    private static List<String> matches(Table table, Role role) {
        for (String pattern : NAMES.getOrDefault(role, List.of())) {
            List<String> found = table.names().stream()
                    .filter(name ->
                            Role.letters(name.replaceAll("[(\\[].*", "")).matches(pattern))
                    .toList();
            if (!found.isEmpty()) return found;
        }
        return table.names().stream().filter(role::isAlias).toList();
    }
}
