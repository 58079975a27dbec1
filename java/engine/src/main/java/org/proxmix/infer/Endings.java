package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * What a simulated event ends. One that does not recur ends the subject's time at risk of every cause, and all its other observations.
 * The exception is an endpoint that the data go on observing after most such events, as they do death after a relapse.
 */
final class Endings {
    private final Study study;

    /** For each endpoint of events that do not recur, the endpoints that it ends. */
    private final Map<Integer, int[]> ended = new TreeMap<>();

    Endings(Study study) {
        this.study = study;
        List<Endpoint> endpoints = study.model().endpoints();
        for (int e = 0; e < endpoints.size(); e++) {
            int event = e;
            if (endpoints.get(e).response() != Response.EVENT || new FollowUp(study, e).repeated()) continue;
            // A lifetime has a clock of its own.
            ended.put(
                    e,
                    Matrices.indices(
                            endpoints.size(),
                            other -> other == event
                                    || (endpoints.get(other).response() != Response.LIFETIME
                                            && !goesOn(other, event))));
        }
    }

    /** Whether an endpoint has later rows after most of the events that come before its last row in the study. */
    private boolean goesOn(int endpoint, int event) {
        Observations observations = study.observations();
        double[] last = new double[study.subjects().size()];
        Arrays.fill(last, Double.NEGATIVE_INFINITY);
        for (int k : observations.of(endpoint))
            last[observations.subject(k)] = Math.max(last[observations.subject(k)], observations.time(k));
        double latest = Arrays.stream(last).max().orElseThrow();
        int balance = 0;
        for (int k : observations.of(event)) {
            if (observations.value(k) == 1 && observations.time(k) < latest)
                balance += last[observations.subject(k)] > observations.time(k) ? 1 : -1;
        }
        return balance > 0;
    }

    /**
     * Removes the events that come after an event that ends their endpoint.
     *
     * @param events for each endpoint of events, each subject's times in order
     * @return as [endpoint][subject], the time of the event that ends the endpoint's observation; infinite if none does
     */
    double[][] apply(Map<Integer, List<List<Double>>> events) {
        double[][] stops =
                new double[study.model().endpoints().size()][study.subjects().size()];
        for (double[] own : stops) Arrays.fill(own, Double.POSITIVE_INFINITY);
        for (int i = 0; i < study.subjects().size() && !ended.isEmpty(); i++) {
            int subject = i;
            List<Integer> causes = new ArrayList<>(ended.keySet());
            causes.removeIf(cause -> times(events, cause, subject).isEmpty());
            causes.sort(Comparator.comparingDouble(
                    cause -> times(events, cause, subject).get(0)));
            for (int cause : causes) {
                List<Double> own = times(events, cause, subject);
                if (Double.isFinite(stops[cause][i])) own.clear();
                else
                    for (int other : Objects.requireNonNull(ended.get(cause)))
                        stops[other][i] = Math.min(stops[other][i], own.get(0));
            }
            events.forEach((endpoint, all) -> all.get(subject).removeIf(time -> time > stops[endpoint][subject]));
        }
        return stops;
    }

    private static List<Double> times(Map<Integer, List<List<Double>>> events, int endpoint, int subject) {
        return Objects.requireNonNull(events.get(endpoint)).get(subject);
    }
}
