package org.proxmix.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.Covariates;
import org.proxmix.data.Notes;
import org.proxmix.data.Records;
import org.proxmix.data.Role;
import org.proxmix.data.Roles;
import org.proxmix.data.Subject;
import org.proxmix.data.Table;
import org.proxmix.data.Words;
import org.proxmix.language.Compartments;
import org.proxmix.language.Equations;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Node;
import org.proxmix.language.Response;

/** A model file joined to its data, and checked against it. */
public final class Study {
    /** Which rows count as observations. */
    public enum Purpose {
        /** Those with a value. */
        FIT,
        /** Every row with EVID 0. */
        PREDICT,
        /** Those with a value, or if there are none, every row with EVID 0. */
        SIMULATE
    }

    private final ModelFile model;
    private final Notes notes = new Notes();
    private final Records records;
    private final Endpoints endpoints;
    private final List<Subject> subjects = new ArrayList<>();
    private final @Nullable CovariateFile covariates;
    private final Features features;
    private final List<Feature> equationFeatures = new ArrayList<>();
    private final Occasions occasions;
    private final Purpose purpose;
    private final Structure structure;
    private final Design design;
    private final Observations observations;
    private final boolean isWhole;

    public Study(ModelFile model, Table data, @Nullable Covariates covariateFile, Purpose purpose) {
        this.model = model;
        this.purpose = purpose;
        notes.include(data.notes(), "");
        if (covariateFile != null) notes.include(covariateFile.table().notes(), "in the covariates file: ");
        Roles roles = new Roles(
                data,
                model.data().columns(),
                !model.equations().compartments().isEmpty(),
                model.observations().get(0).dvid() != null);
        if (purpose == Purpose.FIT) roles.require(Role.DV, data);
        Node keep = model.data().keep();
        records = new Records(data, roles, keep == null ? row -> true : new Formula(keep).filter(data), notes);
        if (!records.disordered().isEmpty()
                && model.observations().stream()
                        .noneMatch(observation -> observation.response() == Response.LIFETIME)) {
            notes.warn(
                    "Rows were out of time order, and were sorted, for ID " + Words.list(records.disordered()) + ".");
        }
        endpoints = new Endpoints(model, records, purpose, notes);
        keepObservedSubjects();
        covariates = covariateFile == null
                ? null
                : CovariateFile.join(covariateFile, roles.get(Role.ID).name(), subjects, notes);
        features = new Features(records, subjects, covariates, notes);
        resolveNames();
        occasions = new Occasions(model, records, subjects);
        structure = new Structure(model, endpoints.spreads(), occasions.count());
        design = new Effects(features, subjects).design(model);
        observations = new Observations(model, records, endpoints, subjects);
        isWhole = true;
        if (keep != null) new Formula(keep).auditFilter(records, features, notes);
        new RecordAudit(this).run();
        if (kineticsUseRecordTime())
            notes.warn(Words.printable(roles.get(Role.TIME).name())
                    + " in pk(...) is each row's own time, held since the row before, as in NONMEM's $PK."
                    + " For a change that runs continuously, write the model with d/dt(...).");
        if (purpose == Purpose.FIT) requireEstimable();
    }

    private Study(Study whole, int[] chosen, Purpose purpose) {
        model = whole.model;
        this.purpose = purpose;
        records = whole.records;
        endpoints = whole.endpoints;
        occasions = whole.occasions;
        structure = whole.structure;
        for (int i : chosen) subjects.add(whole.subjects.get(i));
        covariates = whole.covariates == null ? null : whole.covariates.of(chosen);
        features = whole.features.of(chosen, subjects, covariates, notes);
        resolveNames();
        design = whole.design.of(chosen);
        observations = new Observations(model, records, endpoints, subjects);
        isWhole = false;
    }

    /** The study of some subjects, which may repeat. Its records and endpoints stay those of the whole. */
    public Study of(int[] chosen, Purpose use) {
        return new Study(this, chosen, use);
    }

    /** The same model and covariates, to be fitted to other records, which have been filtered already. */
    public Study withData(Table data) {
        ModelFile.Data source = model.data();
        return new Study(
                model.with(new ModelFile.Data(source.file(), source.covariates(), source.columns(), null)),
                data,
                covariates == null ? null : covariates.source,
                Purpose.FIT);
    }

    boolean isWhole() {
        return isWhole;
    }

    public Observations observations() {
        return observations;
    }

    private void keepObservedSubjects() {
        List<String> unobserved = new ArrayList<>();
        for (Subject subject : records.subjects()) {
            boolean observed = false;
            for (int row : subject.rows()) observed |= endpoints.of(row) >= 0;
            if (observed) {
                subjects.add(subject);
                continue;
            }
            unobserved.add(subject.id());
            for (int row : subject.rows()) {
                if (!records.predicts(row))
                    notes.skip("subject has no observations", records.table().line(row));
            }
        }
        if (!unobserved.isEmpty())
            notes.warn("Left out " + Words.count(unobserved.size(), "subject") + " with no observations: ID "
                    + Words.list(unobserved) + ".");
    }

    private void resolveNames() {
        Equations equations = model.equations();
        Set<String> defined = new LinkedHashSet<>(equations.assignments().keySet());
        defined.addAll(equations.compartments());
        for (ModelFile.Parameter parameter : model.parameters()) defined.add(parameter.name());
        for (ModelFile.Observation observation : model.observations()) {
            for (Node.Name name : observation.names()) {
                if (!defined.contains(name.name()))
                    throw new InputException(
                            name.place(),
                            "the equations do not define " + Words.quote(name.name()),
                            Words.suggest(name.name(), defined));
            }
            if (observation.response() == Response.LIFETIME && equations.usesAmounts(observation.variable())) {
                throw new InputException(
                        observation.variable().place(),
                        "the hazard of a lifetime depends on a compartment, but each lifetime has a clock of its own",
                        "Use distribution = \"event\"");
            }
        }
        for (Node.Name name : equations.uses().names().values()) {
            if (defined.contains(name.name()) || isTime(name.name())) continue;
            if (features.find(name.name()) == null) {
                defined.addAll(features.names());
                throw new InputException(
                        name.place(),
                        Words.quote(name.name()) + " is not a parameter, an assignment or a data column",
                        Words.suggest(name.name(), defined));
            }
            equationFeatures.add(features.of(name));
            if (features.of(name).name().equals(name.name())) continue;
            for (String own : defined) {
                if (own.equalsIgnoreCase(name.name()))
                    notes.warn(Words.quote(name.name())
                            + " in the equations was read as a data column, not as the model's " + Words.quote(own)
                            + ".");
            }
        }
        for (Node.Level level : equations.uses().levels()) equationFeatures.add(features.of(level));
    }

    private void requireEstimable() {
        for (ModelFile.Parameter parameter : model.parameters()) {
            String name = parameter.name();
            boolean observed = model.observations().stream()
                    .anyMatch(observation -> observation.names().stream()
                            .anyMatch(each -> each.name().equals(name)));
            if (!observed && !model.equations().uses().names().containsKey(name)) {
                throw new InputException(parameter.place(), "the equations do not use " + name, "Use it, or remove it");
            }
        }
        requireIdentifiable(design);
        if (subjects.size() < 2
                && structure.globals().stream()
                        .anyMatch(global -> global.kind() == Structure.Kind.OMEGA && !global.fixed())) {
            throw new InputException(
                    records.table().source(),
                    "there is only one subject, so no variability between subjects can be estimated",
                    "Check the ID column, or set random = false");
        }
    }

    public void requireIdentifiable(Design effects) {
        for (ModelFile.Parameter parameter : model.parameters()) {
            if (effects.isIdentifiable(model.indexOf(parameter.name()))) continue;
            throw new InputException(
                    isWhole ? parameter.place() : "the resampled subjects",
                    "an effect on " + parameter.name()
                            + " is the same for all subjects, or a combination of the others",
                    "Remove it, or fix its coefficient");
        }
    }

    /** Whether a name that the model does not define means the time: t, or the time column. */
    public boolean isTime(String name) {
        return name.equals(Equations.TIME)
                || (name.equalsIgnoreCase(records.roles().get(Role.TIME).name())
                        && model.indexOf(name) < 0
                        && !model.equations().compartments().contains(name));
    }

    /** Whether an argument of {@code pk(...)} uses the time column, which then acts as any other column does. */
    boolean kineticsUseRecordTime() {
        Compartments kinetics = model.equations().kinetics();
        return kinetics != null && kinetics.arguments().values().stream().anyMatch(this::usesTime);
    }

    public boolean usesTime(Node node) {
        return model.equations().uses(node).time(this::isTime);
    }

    /** Whether the equations themselves may bring in something, at a time that the solver cannot see coming. */
    public boolean hasTimedInputs() {
        return model.equations().derivatives().stream().anyMatch(this::usesTime)
                || model.equations().uses().latestDoses().stream().anyMatch(Node.LatestDose::isTime);
    }

    public ModelFile model() {
        return model;
    }

    public Notes notes() {
        return notes;
    }

    public Records records() {
        return records;
    }

    public Purpose purpose() {
        return purpose;
    }

    public Occasions occasions() {
        return occasions;
    }

    public Endpoints endpoints() {
        return endpoints;
    }

    /** Those with observations, in the order of the file. */
    public List<Subject> subjects() {
        return Collections.unmodifiableList(subjects);
    }

    public Features features() {
        return features;
    }

    /** The data columns that the equations use. */
    public List<Feature> equationFeatures() {
        return Collections.unmodifiableList(equationFeatures);
    }

    public Structure structure() {
        return structure;
    }

    /** The initial values, with the listed effects. */
    public Theta start() {
        return Theta.start(structure, design);
    }

    @Nullable
    CovariateFile covariates() {
        return covariates;
    }
}
