package org.proxmix.study;

import java.util.Arrays;
import java.util.List;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/** A study's observations, numbered by subject and then in the order in which they apply. */
public final class Observations {
    private final ResolvedModel model;
    private final Records records;
    private final Endpoints endpoints;
    private final int[] rows;
    private final int[] first;
    private final int[] subjects;

    Observations(ResolvedModel model, Records records, Endpoints endpoints, List<Subject> subjects) {
        this.model = model;
        this.records = records;
        this.endpoints = endpoints;
        first = new int[subjects.size() + 1];
        int[] found = new int
                [subjects.stream().mapToInt(subject -> subject.rows().length).sum()];
        int count = 0;
        for (int i = 0; i < subjects.size(); i++) {
            for (int row : subjects.get(i).rows()) {

                if (endpoints.of(row) >= 0) found[count++] = row;
            }
            first[i + 1] = count;
        }
        rows = Arrays.copyOf(found, count);
        this.subjects = new int[count];
        for (int i = 0; i < subjects.size(); i++) Arrays.fill(this.subjects, first[i], first[i + 1], i);
    }

    public int count() {
        return rows.length;
    }

    /** A subject's first observation; its last is just before the next subject's first. */
    public int first(int subject) {
        return first[subject];
    }

    public int subject(int observation) {
        return subjects[observation];
    }

    /** Of the data file. */
    public int row(int observation) {
        return rows[observation];
    }

    public int endpoint(int observation) {
        return endpoints.of(rows[observation]);
    }

    public double time(int observation) {
        return records.time(rows[observation]);
    }

    /** NaN if the row has none. */
    public double value(int observation) {
        return records.observes(rows[observation]) ? records.value(rows[observation]) : Double.NaN;
    }

    /** See {@link Endpoints#censoring}. */
    public double censoring(int observation) {
        return endpoints.censoring(rows[observation]);
    }

    /** For messages, as in "the prediction of cp for ID '7' at time 2". */
    public String describe(int observation) {
        return "the prediction of "
                + model.endpoints().get(endpoint(observation)).variable().name() + " for ID "
                + Words.quote(records.roles().get(Role.ID).identifier(rows[observation])) + " at time "
                + Words.number(time(observation));
    }

    /** Those of one endpoint. */
    public int[] of(int endpoint) {
        return Matrices.indices(rows.length, k -> endpoint(k) == endpoint);
    }

    /** For each row of the data file, its observation, or -1. */
    public int[] byRow() {
        int[] numbers = new int[records.table().rowCount()];
        Arrays.fill(numbers, -1);
        for (int k = 0; k < rows.length; k++) numbers[rows[k]] = k;
        return numbers;
    }

    public int[] inFileOrder() {
        int[] numbers = byRow();
        int count = 0;
        for (int k : numbers) {
            if (k >= 0) numbers[count++] = k;
        }
        return Arrays.copyOf(numbers, count);
    }
}
