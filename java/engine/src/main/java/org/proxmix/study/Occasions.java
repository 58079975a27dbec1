package org.proxmix.study;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.equation.Parameter;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.input.Limits;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** Numbers each subject's occasions in order of appearance, if the model has variability between them. */
public final class Occasions {
    /** Each occasion adds a latent variable, and integration loses its precision in too many dimensions. */
    private static final int MOST_LATENTS = Limits.RANDOM_EFFECTS;

    private final int[] ofRow;
    private int count;

    Occasions(ResolvedModel model, Records records, List<Subject> subjects) {
        int varying = 0;
        for (Parameter parameter : model.parameters()) varying += parameter.iov() == null ? 0 : 1;
        ofRow = new int[varying == 0 ? 0 : records.table().rowCount()];
        if (varying == 0) return;
        records.roles().require(Role.OCC, records.table());
        for (Subject subject : subjects) {
            List<String> seen = new ArrayList<>();
            for (int row : subject.rows()) {
                String occasion = records.roles().text(Role.OCC, row);
                if (occasion.isEmpty())
                    throw records.roles()
                            .fault(Role.OCC, row, "but the model varies between occasions", "Fill it in on every row");
                double number = Numbers.parse(occasion);
                if (!Double.isNaN(number)) occasion = Words.number(number);
                if (!seen.contains(occasion)) seen.add(occasion);
                ofRow[row] = seen.indexOf(occasion);
                if (seen.size() * varying > MOST_LATENTS)
                    throw records.roles()
                            .fault(
                                    Role.OCC,
                                    row,
                                    "which makes more than " + MOST_LATENTS
                                            + " random effects between occasions for one subject",
                                    "Merge occasions, or give fewer parameters an iov");
            }
            count = Math.max(count, seen.size());
        }
    }

    /** The most that a subject has; 0 if the model does not use them. */
    public int count() {
        return count;
    }

    public int of(int row) {
        return count == 0 ? 0 : ofRow[row];
    }
}
