package org.proxmix.draft;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.data.event.Role;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.input.Words;
import org.proxmix.kernel.Workspace;
import org.proxmix.run.Engines;
import org.proxmix.run.Provenance;
import org.proxmix.timeline.Timeline;

/** A first model file for some data, which has been checked against them. */
public record Draft(String text, List<String> warnings) {
    private static final int MOST_KINDS = 8;

    /**
     * The path is as the model file is to give it.
     *
     * @param columns those that the user has named
     */
    public static Draft of(Path file, String path, Map<Role, String> columns, @Nullable String keep, Options options) {
        Table table = TableReader.read(file, options.encoding(), found -> ColumnGuesses.suits(found, columns));
        DataFile data = new DataFile(table, path, ColumnGuesses.of(table, columns), keep);
        List<String> kinds = data.kinds();
        List<@Nullable String> tried = kinds.size() > 1
                ? new ArrayList<>(kinds.subList(0, Math.min(MOST_KINDS, kinds.size())))
                : Collections.singletonList(null);
        if (new Trend(data, null).isEmpty())
            throw new InputException(table.source(), "there are no observations", "Check the DV, EVID and MDV columns");
        Provenance provenance = new Provenance(options);
        boolean dosed = data.rows().anyMatch(data.records::doses);
        PooledFit best = null;
        for (String kind : tried) {
            if (!dosed || !new Trend(data, kind).mayBeConcentrations()) continue;
            PooledFit fit = bestRoute(
                    data,
                    kind,
                    timeline ->
                            Engines.open(timeline, Engines.choose(options, timeline, provenance, false), options, 1));
            if (fit.exists() && (best == null || fit.unexplained() < best.unexplained())) best = fit;
        }
        String kind = best == null ? tried.get(0) : best.kind();
        Sketch sketch = best == null ? new Trend(data, kind).sketch().of(kind) : best.sketch();

        List<String> warnings = new ArrayList<>();
        if (data.records.subjects().size() == 1) {
            sketch.forOneSubject();
            warnings.add(
                    "There is only one subject, so the model has no random effects. If there should be more, check the ID column.");
        }
        if (best == null && dosed)
            warnings.add(
                    "The observations do not look like concentrations after the doses, so the model does not use the doses.");
        if (best != null && !best.follows())
            warnings.add(
                    "The observations do not rise and fall with the doses. If they are no concentrations, write other equations.");
        if (kind != null)
            warnings.add("The model observes only " + data.kindColumn() + " " + Words.quote(kind) + ", of "
                    + Words.list(kinds) + ". Each other kind needs an equation and an [observations] section.");
        Timeline checked = new Timeline(data.study(sketch));
        warnings.addAll(provenance.warningsWith(checked.study()));
        return new Draft(data.text(sketch), warnings);
    }

    /** If the data refuse every route, the last says why. */
    private static PooledFit bestRoute(DataFile data, @Nullable String kind, Function<Timeline, Workspace> opener) {
        List<Route> routes = Route.all(data);
        PooledFit best = null;
        InputException refusal = null;
        for (Route route : routes) {
            try {
                PooledFit fit = new PooledFit(data, route, kind, opener);
                if (best == null || fit.beats(best)) best = fit;
            } catch (InputException unsuited) {
                refusal = unsuited;
            }
        }
        if (best == null) throw Objects.requireNonNull(refusal);
        return best;
    }
}
