package org.proxmix.agreement;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.proxmix.agreement.Verdict.Kind;
import org.proxmix.api.Backend;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.reference.Undefined;

/**
 * One check of one random case.
 *
 * @param forced the choices that take their simplest option; none, until the trial is shrunk
 */
public record Trial(Check check, Language language, long seed, List<Backend> backends, Set<String> forced) {
    public Trial(Check check, Language language, long seed, List<Backend> backends) {
        this(check, language, seed, backends, Set.of());
    }

    /** Each check has its own cases, which are the same in both languages as far as these allow. */
    private Choices choices() {
        return new Choices(seed * 1_000_003 + check.name().hashCode(), forced);
    }

    /** The folder takes the product's files. */
    public Verdict run(Path folder) {
        Consumer<Product> test;
        try {
            test = check.prepare(Case.draw(choices(), language, check.demands(language)));
        } catch (Undefined undefined) {
            return new Verdict(Kind.UNDEFINED, String.valueOf(undefined.getMessage()));
        }
        for (Backend backend : backends) {
            Options options = Options.defaults()
                    .withBackend(backend)
                    .withThreads(1)
                    .withReport(false)
                    .withSeed(seed);
            String where = " (" + backend.name().toLowerCase(Locale.ROOT) + ")";
            try {
                test.accept(new Product(
                        backend == Backend.CUDA ? options.withKernels(Kernels.INTERPRETED) : options, folder));
            } catch (Undefined undefined) {
                return new Verdict(Kind.UNDEFINED, String.valueOf(undefined.getMessage()));
            } catch (Disagreement disagreement) {
                return new Verdict(Kind.DIFFERS, disagreement.getMessage() + where);
            } catch (InputException refusal) {
                return new Verdict(Kind.REFUSED, refusal.getMessage() + where);
            } catch (RuntimeException | AssertionError | LinkageError crash) {
                return new Verdict(
                        Kind.CRASHED,
                        crash + " at "
                                + Arrays.stream(crash.getStackTrace()).limit(4).toList() + where);
            }
        }
        return new Verdict(Kind.AGREES, "");
    }

    /** The simplest trial found that fails in the same way. Choices are forced in runs, which are halved until they are single. */
    public Trial shrunk(Path folder) {
        Kind failure = run(folder).kind();
        Trial best = backends.stream()
                .map(backend -> new Trial(check, language, seed, List.of(backend), forced))
                .filter(trial -> trial.run(folder).kind() == failure)
                .findFirst()
                .orElse(this);
        for (int length : new int[] {32, 8, 2, 1}) {
            List<String> open = best.open();
            for (int from = 0; from < open.size(); from += length) {
                Set<String> more = new HashSet<>(open.subList(from, Math.min(open.size(), from + length)));
                more.retainAll(best.open());
                if (more.isEmpty()) continue;
                more.addAll(best.forced);
                Trial simpler = new Trial(check, language, seed, best.backends, more);
                if (simpler.run(folder).kind() == failure) best = simpler;
            }
        }
        return best;
    }

    private List<String> open() {
        Choices choices = choices();
        Case.draw(choices, language, check.demands(language));
        return choices.open();
    }

    /** Writes the model and its data into a folder, and returns their text. */
    public String save(Path folder) {
        Case sample = Case.draw(choices(), language, check.demands(language));
        sample.write(folder);
        return sample.model() + "\n" + sample.data();
    }

    @Override
    public String toString() {
        return (check + "-" + language + "-" + seed).toLowerCase(Locale.ROOT);
    }
}
