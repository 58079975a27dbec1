package org.proxmix.timeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.proxmix.data.event.Dose;

/** The boluses and infusions of one subject, where the data alone says when they start and end. */
final class FixedDoses {
    private record Infusion(int compartment, double rate, double end) {}

    private final double[] boluses;
    private final List<Infusion> infusions = new ArrayList<>();

    FixedDoses(int compartments) {
        boluses = new double[compartments];
    }

    void clear() {
        Arrays.fill(boluses, 0);
        infusions.clear();
    }

    void give(Dose dose, int compartment, double time) {
        if (!dose.isInfusion()) {
            boluses[compartment] += dose.amount();
        } else if (dose.amount() > 0) {
            double duration = dose.rate() > 0 ? dose.amount() / dose.rate() : dose.duration();
            infusions.add(new Infusion(compartment, dose.amount() / duration, time + duration));
            infusions.sort(Comparator.comparingDouble(Infusion::end));
        }
    }

    double nextEnd() {
        return infusions.isEmpty() ? Double.POSITIVE_INFINITY : infusions.get(0).end();
    }

    /** Writes the waiting boluses and the running infusions into the latest step, which ends at the given time. */
    void writeTo(Steps steps, double end) {
        for (int c = 0; c < boluses.length; c++) {
            if (boluses[c] != 0) steps.increase(Fields.bolus(c), boluses[c]);
            boluses[c] = 0;
        }
        for (Infusion infusion : infusions) steps.increase(Fields.infusion(infusion.compartment()), infusion.rate());
        while (nextEnd() <= end) infusions.remove(0);
    }
}
