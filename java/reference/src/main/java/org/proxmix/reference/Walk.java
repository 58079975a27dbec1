package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.special.Gamma;
import org.proxmix.reference.Dynamics.Dose;
import org.proxmix.reference.Dynamics.Property;

/** Takes one subject's compartments through its records, one at a time. */
final class Walk {
    /** An infusion that is running, with the amount still to come. */
    private static final class Infusion {
        final Dose dose;
        final double givenRate;
        double left;

        Infusion(Dose dose, double givenRate, double left) {
            this.dose = dose;
            this.givenRate = givenRate;
            this.left = left;
        }
    }

    /** A dose in a chain of transit compartments, which it leaves at a gamma density. */
    private record Transit(Dose dose, double amount, double shape, double rate) {
        double flow(double time) {
            double x = rate * (time - dose.time());
            return x <= 0 ? 0 : amount * rate * Math.exp((shape - 1) * Math.log(x) - x - Gamma.logGamma(shape));
        }
    }

    private final Dynamics model;
    private final boolean[] off;
    private final List<Dose> pending = new ArrayList<>();
    private final List<Infusion> infusions = new ArrayList<>();
    private final List<Transit> transits = new ArrayList<>();
    private double[] amounts = {};
    private double[] starts = {};
    private double now;

    Walk(Dynamics model) {
        this.model = model;
        this.off = new boolean[model.compartments()];
    }

    double[] amounts() {
        return amounts;
    }

    /** Starts afresh at a time, with the parameters of a row. */
    void restart(Row row, double time) {
        double[] before = amounts;
        starts = model.start(row, time);
        amounts = starts.clone();
        for (int i = off.length; i < before.length; i++) amounts[i] = before[i];
        for (int i = 0; i < off.length; i++) off[i] = model.startsOff(i);
        cancelDoses();
        now = time;
    }

    /** Goes on to a row's time, through the doses and model times that fall due by then. */
    void advance(Row row) {
        while (true) {
            pending.sort(Comparator.comparingDouble(Dose::time));
            double dose = pending.isEmpty()
                    ? Double.POSITIVE_INFINITY
                    : pending.get(0).time();
            double mark = model.nextModelTime();
            if (Math.min(dose, mark) > row.time() + 1e-11) break;
            model.prepare(row, dose <= mark ? pending.get(0) : null, amounts);
            flow(Math.min(row.time(), Math.min(dose, mark)));
            if (dose <= mark) enter(pending.remove(0));
            else model.pass(mark);
        }
        model.prepare(row, null, amounts);
        flow(row.time());
    }

    /** Gives a row's dose, and plans those that follow from it. */
    void give(Row row) {
        Dose dose = model.dose(row);
        double lag = model.property(Property.LAG, dose);
        if (row.get("SS") > 0) settle(dose, lag);
        if (row.get("AMT") == 0) return;
        if (lag == 0) enter(dose);
        for (int i = lag == 0 ? 1 : 0; i <= row.get("ADDL"); i++)
            pending.add(dose.at(row.time() + i * row.get("II") + lag));
    }

    /** Turns a compartment on by its number from 1, or off by the negative of that, which ends the doses into it (Guide VI, V.K). */
    void turn(int number) {
        if (number == 0) return;
        off[Math.abs(number) - 1] = number < 0;
        if (number > 0) return;
        amounts[-number - 1] = 0;
        pending.removeIf(dose -> dose.compartment() == -number - 1);
        infusions.removeIf(infusion -> infusion.dose.compartment() == -number - 1);
    }

    private void cancelDoses() {
        pending.clear();
        infusions.clear();
        transits.clear();
    }

    /** Lets a dose in. If its time is past, only what has not yet arrived is left of it. */
    private void enter(Dose dose) {
        Row row = dose.row();
        double amount = row.get("AMT") * model.property(Property.FRACTION, dose);
        double since = now - dose.time() > 1e-9 ? now - dose.time() : 0;
        double transitTime = model.property(Property.TRANSIT_TIME, dose);
        double duration = row.get("RATE") == -2 ? model.property(Property.DURATION, dose) : row.get("DUR");
        off[dose.compartment()] = false;
        model.entered(dose);
        if (amount == 0) return;
        if (transitTime > 0) {
            double shape = model.property(Property.TRANSITS, dose) + 1;
            transits.add(new Transit(dose, amount, shape, shape / transitTime));
        } else if (duration > 0 || row.get("RATE") != 0) {
            Infusion infusion = new Infusion(dose, duration > 0 ? amount / duration : row.get("RATE"), amount);
            infusion.left -= since * rate(infusion);
            if (infusion.left > 0) infusions.add(infusion);
        } else if (since == 0) amounts[dose.compartment()] += amount;
    }

    private double rate(Infusion infusion) {
        return infusion.givenRate == -1 ? model.property(Property.RATE, infusion.dose) : infusion.givenRate;
    }

    /** Integrates up to a time, with a stop wherever an infusion ends. */
    private void flow(double until) {
        while (now != until) {
            double end = until;
            double[] input = new double[amounts.length];
            for (Infusion infusion : infusions) {
                input[infusion.dose.compartment()] += rate(infusion);
                end = Math.min(end, now + infusion.left / rate(infusion));
            }
            Integrator.Slopes slopes = (time, state, out) -> {
                model.slopes(time, state, out);
                for (int i = 0; i < off.length; i++) if (off[i]) out[i] = 0;
                model.balance(out);
                for (Transit transit : transits) out[transit.dose.compartment()] += transit.flow(time);
                for (int i = 0; i < off.length; i++) out[i] = off[i] ? 0 : out[i] + input[i];
            };
            amounts = model.timed()
                    ? Integrator.inPieces(slopes, now, end, amounts)
                    : Integrator.smoothly(slopes, now, end, amounts);
            for (Infusion infusion : infusions) infusion.left -= rate(infusion) * (end - now);
            infusions.removeIf(infusion -> infusion.left <= 1e-11 * rate(infusion));
            now = end;
        }
    }

    /** Puts the system where endless earlier doses would have left it: SS 1 and 3 in place of its past, and SS 2 on top of it. */
    private void settle(Dose dose, double lag) {
        Row row = dose.row();
        off[dose.compartment()] = false;
        double[] rest = row.get("SS") == 2 ? new double[amounts.length] : starts;
        double[] steady = SteadyState.of(model, off, rest, state -> lastInterval(dose, lag, state).amounts);
        if (row.get("SS") != 2) {
            cancelDoses();
            Arrays.fill(amounts, 0, off.length, 0);
        }
        for (int i = 0; i < off.length; i++) amounts[i] += steady[i];
        if (row.get("AMT") == 0) return;
        Walk past = lastInterval(dose, lag, steady);
        pending.addAll(past.pending);
        infusions.addAll(past.infusions);
        transits.addAll(past.transits);
        for (Dose due : past.pending) if (due.time() <= now + 1e-11 && pending.remove(due)) enter(due);
    }

    /** Walks the dosing interval that ends now, from the given amounts, with the parameters as they are. */
    private Walk lastInterval(Dose dose, double lag, double[] from) {
        Row row = dose.row();
        double interval = row.get("AMT") == 0 ? 4 : row.get("II");
        Walk past = new Walk(model);
        System.arraycopy(off, 0, past.off, 0, off.length);
        past.amounts = from.clone();
        past.now = now - interval;
        if (row.get("AMT") == 0) {
            if (row.get("RATE") != 0) past.infusions.add(new Infusion(dose, row.get("RATE"), Double.MAX_VALUE));
        } else
            for (int earlier = 60; earlier >= 1; earlier--) {
                Dose implied = dose.at(now - earlier * interval + lag);
                if (implied.time() > now - 1e-9) past.pending.add(implied);
                else {
                    past.flow(Math.max(past.now, implied.time()));
                    past.enter(implied);
                    past.transits.removeIf(
                            transit -> (past.now - transit.dose.time()) * transit.rate > 60 + 3 * transit.shape);
                }
            }
        past.flow(now);
        return past;
    }
}
