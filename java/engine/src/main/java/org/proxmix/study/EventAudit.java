package org.proxmix.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Response;

/** Checks the rows of one kind of event for the usual slips in laying out survival data. */
final class EventAudit {
    private final Study study;
    private final Records records;
    private final int endpoint;
    private final Endpoint observation;
    private final String name;

    EventAudit(Study study, int endpoint) {
        this.study = study;
        this.endpoint = endpoint;
        records = study.records();
        observation = study.model().endpoints().get(endpoint);
        name = observation.variable().name();
    }

    void run() {
        checkEventsAtZero();
        if (observation.response() != Response.EVENT || study.endpoints().count(endpoint) == 0) return;
        warnOfMissingFollowUp();
        if (observation.repeated() == null) warnOfLastingStatus();
    }

    private int[] rows(Subject subject) {
        return Arrays.stream(subject.rows())
                .filter(row -> study.endpoints().of(row) == endpoint)
                .toArray();
    }

    private boolean isEvent(int row) {
        return records.value(row) == 1;
    }

    /** Those who never had the event are the ones that a file of events leaves out, and its rate then comes out too high. */
    private void warnOfMissingFollowUp() {
        List<String> never = new ArrayList<>();
        List<String> unclosed = new ArrayList<>();
        boolean repeated = new FollowUp(study, endpoint).repeated();
        for (Subject subject : records.subjects()) {
            int[] own = rows(subject);
            int last = own.length == 0 ? -1 : own[own.length - 1];
            if (last < 0 || (records.time(last) == 0 && !isEvent(last) && isSeenAfter(subject, last)))
                never.add(subject.id());
            else if (repeated && isEvent(last) && isSeenAfter(subject, last)) unclosed.add(subject.id());
        }
        if (!never.isEmpty())
            study.notes()
                    .warn(Words.count(never.size(), "subject") + " had no row of " + name
                            + " after time 0, and so no time at risk, which raises its rate: ID " + Words.list(never)
                            + ". Give each a row with DV 0 where follow-up ended.");
        if (!unclosed.isEmpty())
            study.notes()
                    .warn("The time at risk of " + name + " ends with the last event for "
                            + Words.count(unclosed.size(), "subject")
                            + " with later observations, which raises its rate: ID " + Words.list(unclosed)
                            + ". Give each a row with DV 0 where follow-up ended.");
    }

    private boolean isSeenAfter(Subject subject, int row) {
        return Arrays.stream(subject.rows())
                .anyMatch(other -> study.endpoints().of(other) >= 0 && records.time(other) > records.time(row));
    }

    /** Where events recur, follow-up seldom ends at the very time of one, so some subject has a 0 after a 1. */
    private void warnOfLastingStatus() {
        int again = -1;
        for (Subject subject : study.subjects()) {
            int[] own = rows(subject);
            for (int k = 1; k < own.length; k++) {
                if (!isEvent(own[k - 1])) continue;
                if (!isEvent(own[k])) return;
                if (again < 0) again = own[k];
            }
        }
        if (again >= 0)
            study.notes()
                    .warn(
                            "DV stays 1 after a subject's first event of " + name + ", as on line "
                                    + records.table().line(again)
                                    + ", and each such row was counted as another event. If it is a status, write repeated = false; if events recur, repeated = true.");
    }

    private void checkEventsAtZero() {
        int[] rows = Arrays.stream(study.observations().of(endpoint))
                .map(study.observations()::row)
                .filter(row -> records.time(row) == 0 && isEvent(row))
                .toArray();
        Node hazard = observation.variable();
        if (rows.length == 0
                || !(study.usesTime(hazard) || study.model().equations().usesAmounts(hazard))) return;
        String remedy =
                "Give such an event the time by which it happened, as half a day for day 0, or exclude the subject";
        if (study.purpose() == Study.Purpose.FIT && isPowerOfTime(hazard))
            throw records.roles()
                    .fault(
                            Role.TIME,
                            rows[0],
                            "so an event of " + name + " is at time 0"
                                    + (rows.length == 1 ? "" : ", the first of " + rows.length)
                                    + ". There this hazard is 0 or infinite, and the likelihood has no maximum",
                            remedy);
        study.notes()
                .warn(name + " has " + Words.count(rows.length, "event") + " at time 0, first on line "
                        + records.table().line(rows[0])
                        + ", where a hazard that changes with time may be 0 or infinite. " + remedy + ".");
    }

    /** Whether an expression has the time, or a power of it whose exponent is not pinned, as a factor or a divisor. */
    private boolean isPowerOfTime(Node node) {
        if (!(expanded(node) instanceof Node.Call call))
            return expanded(node) instanceof Node.Name own && study.isTime(own.name());
        List<Node> arguments = call.arguments();
        return switch (call.function()) {
            case MULTIPLY, DIVIDE, SQRT -> arguments.stream().anyMatch(this::isPowerOfTime);

            case POWER -> isPowerOfTime(arguments.get(0)) && !isPinned(arguments.get(1));
            case EXP -> hasLogOfTime(arguments.get(0));
            default -> false;
        };
    }

    private boolean hasLogOfTime(Node node) {
        return expanded(node) instanceof Node.Call call
                && switch (call.function()) {
                    case LOG -> isPowerOfTime(call.arguments().get(0));
                    case ADD, SUBTRACT, MULTIPLY, NEGATE ->
                        call.arguments().stream().anyMatch(this::hasLogOfTime);
                    default -> false;
                };
    }

    /** A Weibull's shape may be fixed at 1, which leaves the hazard constant. */
    private boolean isPinned(Node exponent) {
        return study.model().equations().uses(exponent).names().keySet().stream()
                .mapToInt(study.model()::indexOf)
                .allMatch(p ->
                        p >= 0 && study.model().parameters().get(p).typical().fixed());
    }

    private Node expanded(Node node) {
        Node value = node instanceof Node.Name own
                ? study.model().equations().assignments().get(own.name())
                : null;
        return value == null ? node : expanded(value);
    }
}
