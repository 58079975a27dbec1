package org.proxmix.model;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.proxmix.api.InputException;
import org.proxmix.data.Notes;
import org.proxmix.data.Records;
import org.proxmix.data.Role;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Response;
import org.proxmix.math.Matrices;

/** Says which of the model's observed variables, if any, each row of the data observes. */
public final class Endpoints {
    private final Records records;
    private final List<ModelFile.Observation> observations;
    private final byte[] ofRow;
    private final int[] counts;

    Endpoints(ModelFile model, Records records, Study.Purpose purpose, Notes notes) {
        this.records = records;
        observations = model.observations();
        ofRow = new byte[records.table().rowCount()];
        counts = new int[observations.size()];
        ModelFile.Observation only = observations.get(0);
        if (observations.size() > 1 || only.dvid() != null) {
            throw new InputException(
                    only.variable().place(),
                    "several endpoints (DVID) are not supported yet",
                    "Observe one variable, and pick its rows with keep");
        }
        boolean anyValue = false;
        for (int row = 0; row < ofRow.length; row++) anyValue |= records.observes(row);
        boolean needsValue = purpose == Study.Purpose.FIT || (purpose == Study.Purpose.SIMULATE && anyValue);
        Set<String> kinds = new TreeSet<>();
        for (int row = 0; row < ofRow.length; row++) {
            ofRow[row] = -1;
            if (!records.predicts(row)) continue;
            if (needsValue && !records.observes(row)) {
                notes.skip("no DV, or MDV 1", records.table().line(row));
                continue;
            }
            ofRow[row] = 0;
            counts[0]++;
            if (kinds.add(records.roles().text(Role.DVID, row)) && kinds.size() > 1) {
                throw records.roles()
                        .fault(
                                Role.DVID,
                                row,
                                "but several endpoints are not supported yet",
                                "Pick one endpoint's rows with keep");
            }
            if (purpose == Study.Purpose.FIT) check(row, only);
        }
        if (counts[0] == 0)
            throw new InputException(
                    records.table().source(),
                    "there are no observations",
                    "Check the DV, EVID and MDV columns, and any keep condition");
    }

    private void check(int row, ModelFile.Observation observation) {
        if (records.roles().number(Role.CENS, row, 0) != 0)
            throw records.roles()
                    .fault(Role.CENS, row, "but censoring is not supported yet", "Exclude such rows with keep");
        if (observation.response() == Response.LOGNORMAL && records.value(row) <= 0) {
            throw records.roles()
                    .fault(
                            Role.DV,
                            row,
                            "but a lognormal error needs values above 0",
                            "Exclude the row, or use error = \"combined\"");
        }
    }

    /** The endpoint that a row observes, or -1. */
    public int of(int row) {
        return ofRow[row];
    }

    public int count(int endpoint) {
        return counts[endpoint];
    }

    public int total() {
        int total = 0;
        for (int count : counts) total += count;
        return total;
    }

    /** The standard deviation of each endpoint's values; NaN where some are missing. */
    double[] spreads() {
        double[] spreads = new double[counts.length];
        for (int e = 0; e < spreads.length; e++) {
            double[] values = new double[counts[e]];
            for (int row = 0, at = 0; row < ofRow.length; row++) {
                if (ofRow[row] == e) values[at++] = records.value(row);
            }
            spreads[e] = Matrices.spread(values);
        }
        return spreads;
    }
}
