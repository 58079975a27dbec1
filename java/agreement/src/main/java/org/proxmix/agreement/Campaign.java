package org.proxmix.agreement;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.proxmix.Proxmix;
import org.proxmix.agreement.Verdict.Kind;
import org.proxmix.api.Backend;

/**
 * One check over a range of seeds, in both languages.
 *
 * @param folder takes the product's files, and keeps each failure's shrunken input under the trial's name
 */
public record Campaign(Check check, long firstSeed, long lastSeed, Path folder) {
    /** Shrinking takes long, and later failures often have the same cause. */
    private static final int SHRUNK = 3;

    /** The back ends that load here. */
    public static List<Backend> backends() {
        Map<Backend, String> states = Proxmix.backends();
        return List.of(Backend.NATIVE, Backend.JAVA, Backend.CUDA).stream()
                .filter(backend -> states.getOrDefault(backend, "").startsWith("available"))
                .toList();
    }

    /** Describes each failure as it is found, and returns how many trials ended in each way. */
    public Map<Kind, Integer> run(Consumer<String> failures) {
        Map<Kind, Integer> counts = new TreeMap<>();
        List<Backend> backends = backends();
        List<Trial> failed = new ArrayList<>();
        Path scratch = folder.resolve("scratch-" + check);
        for (long seed = firstSeed; seed <= lastSeed; seed++)
            for (Language language : Language.values()) {
                Trial trial = new Trial(check, language, seed, check.backends(seed, language, backends));
                Verdict verdict = trial.run(scratch);
                counts.merge(verdict.kind(), 1, Integer::sum);
                if (!verdict.failed()) continue;
                failed.add(trial);
                if (failed.size() <= SHRUNK) trial = trial.shrunk(scratch);
                Path kept = folder.resolve(trial.toString());
                String input = trial.save(kept);
                failures.accept("%s, seed %d, in %s: %s%n%s"
                        .formatted(
                                check, seed, kept, trial.run(scratch).reason(), failed.size() <= SHRUNK ? input : ""));
            }
        return counts;
    }
}
