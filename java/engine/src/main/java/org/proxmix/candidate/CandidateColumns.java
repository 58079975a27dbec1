package org.proxmix.candidate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.covariate.CovariateFile;
import org.proxmix.covariate.Covariates;
import org.proxmix.covariate.Effects;
import org.proxmix.data.genotype.Variant;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.model.Analysis;
import org.proxmix.study.Study;

/** Finds the columns and variants that a model file offers as candidates. */
final class CandidateColumns {
    private CandidateColumns() {}

    /** Each supplier reads one column: as one term, or one for each level but the first. */
    static Map<String, Supplier<List<Candidate>>> find(Study study) {
        Analysis.Search selection = study.analysis().search();
        CovariateFile file = study.covariateFile();
        Map<String, Supplier<List<Candidate>>> available = new LinkedHashMap<>();
        if (file != null) {
            for (Column column : file.table.columns()) {
                if (!column.equals(file.ids)
                        && !column.name().isEmpty()
                        && available.put(column.name(), () -> read(study, column)) != null)
                    throw new InputException(
                            file.table.source(),
                            "two columns are named " + Words.quote(column.name()),
                            "Rename or remove one");
            }
            for (Variant variant : file.source.variants())
                available.put(variant.name(), () -> List.of(Candidate.of(variant, file.rows)));
        }
        if (selection.candidates().isEmpty()) {
            if (file != null) return available;
            throw new InputException(
                    selection.place(),
                    "there are no candidate covariates",
                    "Give a covariates file under [data], or list columns under [select]: candidates = [\"WT\", \"AGE\"]");
        }
        for (Column column : study.records().table().columns()) {
            if (!study.records().roles().describesEvents(column))
                available.put(column.name(), () -> read(study, column));
        }
        Map<String, Supplier<List<Candidate>>> matching = new LinkedHashMap<>();
        for (String wanted : selection.candidates()) {
            Pattern pattern = Pattern.compile(Pattern.quote(wanted).replace("*", "\\E.*\\Q"), Pattern.CASE_INSENSITIVE);
            List<String> found = available.containsKey(wanted)
                    ? List.of(wanted)
                    : available.keySet().stream()
                            .filter(name -> pattern.matcher(name).matches())
                            .toList();
            if (found.isEmpty())
                throw new InputException(
                        selection.place(),
                        "no column matches the candidate " + Words.quote(wanted),
                        Words.suggest(wanted, available.keySet()));
            for (String name : found) matching.put(name, available.get(name));
        }
        return matching;
    }

    private static List<Candidate> read(Study study, Column column) {
        Covariates covariates = study.covariates();
        covariates.warnOfNamesake(column);
        String place = study.analysis().search().place();
        if (!covariates.isText(column))
            return List.of(
                    Candidate.of(column.name(), null, Effects.constant(covariates.readWithGaps(column, null), place)));
        List<Candidate> terms = new ArrayList<>();
        for (String level :
                Effects.contrastedLevels(covariates, column, study.subjects().size(), place))
            terms.add(Candidate.of(
                    column.name() + "=" + level,
                    null,
                    Effects.constant(covariates.readWithGaps(column, level), place)));
        return terms;
    }
}
