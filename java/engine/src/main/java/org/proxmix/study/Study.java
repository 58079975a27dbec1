package org.proxmix.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.covariate.Covariate;
import org.proxmix.covariate.CovariateFile;
import org.proxmix.covariate.Covariates;
import org.proxmix.covariate.Effects;
import org.proxmix.covariate.Formula;
import org.proxmix.covariate.VaryingEffects;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Parameter;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Analysis;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/** A model joined to its data, and checked against it. */
public final class Study {
    /** Which rows count as observations. */
    public enum Purpose {
        /** Those with a value. */
        FIT,
        /** The same, under parameters that are known. One subject is then enough. */
        EVALUATE,
        /** Every row with EVID 0. */
        PREDICT,
        /** Those with a value, or if there are none, every row with EVID 0. */
        SIMULATE,
        /** Every record, once its dose is given. */
        TABULATE;

        /** Whether the observations' values are used. */
        public boolean isObserved() {
            return this == FIT || this == EVALUATE;
        }
    }

    private final Analysis analysis;
    private final ResolvedModel model;
    private final Notes notes = new Notes();
    private final Records records;
    private final Endpoints endpoints;
    private final List<Subject> subjects = new ArrayList<>();
    private final List<CovariateFile> covariateFiles = new ArrayList<>();
    private final Covariates covariates;
    private final List<Covariate> equationCovariates = new ArrayList<>();
    private final Occasions occasions;
    private final Purpose purpose;
    private final VarianceStructure structure;
    private final Design design;
    private final Observations observations;
    private final boolean isWhole;

    public Study(Analysis analysis, Table data, List<CovariateSource> sources, Purpose purpose) {
        this.analysis = analysis;
        List<Endpoint> observed = analysis.model().endpoints();
        this.purpose = purpose;
        notes.include(data.notes(), "");
        for (CovariateSource source : sources) notes.include(source.table().notes(), "in the covariates file: ");
        Roles roles = followsNonmem()
                ? new Roles(data, analysis.data().columns())
                : new Roles(
                        data,
                        analysis.data().columns(),
                        analysis.model().hasCompartments(),
                        observed.get(0).dvid() != null);
        if (purpose.isObserved()) roles.require(Role.DV, data);
        Node keep = analysis.data().keep();
        records = followsNonmem()
                ? new Records(data, roles)
                : new Records(data, roles, keep == null ? row -> true : new Formula(keep).filter(data), notes);
        if (!records.disordered().isEmpty()
                && observed.stream().noneMatch(observation -> observation.response() == Response.LIFETIME)) {
            notes.warn(
                    "Rows were out of time order, and were sorted, for ID " + Words.list(records.disordered()) + ".");
        }
        endpoints = new Endpoints(observed, records, purpose, notes);
        keepObservedSubjects();
        Codebook codebook = analysis.data().codebook();
        for (CovariateSource source : sources)
            covariateFiles.add(CovariateFile.join(source, roles.get(Role.ID).name(), subjects, codebook, notes));
        covariates = new Covariates(
                records,
                subjects,
                covariateFiles,
                codebook,
                purpose == Purpose.FIT ? Covariates.Use.ESTIMATE : Covariates.Use.APPLY,
                notes);
        model = new ResolvedModel(VaryingEffects.separated(analysis.model(), covariates), covariates::isConstant);

        resolveNames();
        occasions = new Occasions(model, records, subjects);
        structure = new VarianceStructure(model, endpoints.spreads(), occasions.count());
        design = new Effects(covariates, subjects).design(model);
        observations = new Observations(model, records, endpoints, subjects);
        isWhole = true;
        if (keep != null) new Formula(keep).auditFilter(records, covariates, notes);
        if (followsNonmem()) new StreamAudit(this).run();
        else new RecordAudit(this).run();
        if (purpose != Purpose.TABULATE) new RepeatedRows(this).warn();
        new ModelAudit(this).run();
        if (kineticsUseRecordTime())
            notes.warn(Words.printable(roles.get(Role.TIME).name())
                    + " in pk(...) is each row's own time, held since the row before, as in NONMEM's $PK."
                    + " For a change that runs continuously, write the model with d/dt(...).");
        if (purpose.isObserved()) requireParametersUsed();
        if (purpose == Purpose.FIT) requireEstimable();
    }

    /** Without chosen subjects, it has them all. */
    private Study(Study whole, int @Nullable [] part, Purpose purpose, Design effects) {
        int[] chosen = part == null ? Matrices.indices(whole.subjects.size(), i -> true) : part;
        if (part == null) notes.include(whole.notes, "");
        analysis = whole.analysis;
        model = whole.model;
        this.purpose = purpose;
        records = whole.records;
        endpoints = whole.endpoints;
        occasions = whole.occasions;
        structure = whole.structure;
        for (int i : chosen) subjects.add(whole.subjects.get(i));
        for (CovariateFile file : whole.covariateFiles) covariateFiles.add(file.of(chosen));
        covariates = whole.covariates.of(chosen, subjects, covariateFiles, notes);
        resolveNames();
        design = effects.of(chosen);
        observations = new Observations(model, records, endpoints, subjects);
        isWhole = part == null;
    }

    /** The study of some subjects, which may repeat. Its records and endpoints stay those of the whole. */
    public Study of(int[] chosen, Purpose use) {
        return new Study(this, chosen, use, design);
    }

    /** The same with further coefficients. */
    public Study with(List<Design.Coefficient> adjustments) {
        return new Study(
                this,
                null,
                purpose,
                new Design(Stream.concat(design.coefficients().stream(), adjustments.stream())
                        .toList()));
    }

    /** The same data under another model. */
    public Study with(Model other) {
        Study study = new Study(analysis.with(other), records.table(), sources(), purpose);
        study.notes.include(notes, "");
        return study;
    }

    private List<CovariateSource> sources() {
        return covariateFiles.stream().map(file -> file.source).toList();
    }

    /** The same model and covariates, to be fitted to other records, which have been filtered already. */
    public Study withData(Table data) {
        Study study = new Study(analysis.keepingAll(), data, sources(), Purpose.FIT);
        for (Design.Coefficient own : design.coefficients()) {
            if (!own.isAdjustment() && study.design.find(own.name()) < 0)
                throw new InputException(
                        records.table().source(),
                        "the subjects lack a level that " + Words.quote(own.name()) + " compares",
                        "Give the design subjects of every level");
        }
        return study;
    }

    /** Whether the model is a control stream, whose records mean what they do in NONMEM and are not second-guessed. */
    public boolean followsNonmem() {
        return analysis.stream() != null;
    }

    /** The same covariates and search, for another reading of a control stream. */
    public Study with(Analysis other, Table data) {
        return new Study(
                other.with(analysis.search()).with(analysis.data().codebook()),
                data,
                sources(),
                purpose.isObserved() ? purpose : Purpose.FIT);
    }

    public boolean isWhole() {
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
        for (Parameter parameter : model.parameters()) defined.add(parameter.name());
        for (Endpoint observation : model.endpoints()) {
            for (Node.Name name : observation.names()) {
                if (!defined.contains(name.name()))
                    throw new InputException(
                            name.place(),
                            "the equations do not define " + Words.quote(name.name()),
                            Words.suggest(name.name(), defined));
            }
            if (usesOwnValue(observation.value()) && !usesOwnValue(observation.variable()))
                throw new InputException(
                        observation.variable().place(),
                        "the standard deviation of " + observation.variable().name()
                                + " depends on DV, which then has no distribution",
                        "Write it with the prediction, "
                                + observation.variable().name());
            if (observation.response() == Response.LIFETIME && equations.usesAmounts(observation.variable())) {
                throw new InputException(
                        observation.variable().place(),
                        "the hazard of a lifetime depends on a compartment, but each lifetime has a clock of its own",
                        "Use distribution = \"event\"");
            }
        }
        for (Node.Name name : equations.uses().names().values()) {
            if (defined.contains(name.name()) || isTime(name.name())) continue;
            if (covariates.find(name.name()) == null) {
                defined.addAll(covariates.names());
                throw new InputException(
                        name.place(),
                        Words.quote(name.name()) + " is not a parameter, an assignment or a data column",
                        Words.suggest(name.name(), defined));
            }
            equationCovariates.add(covariates.of(name));
            if (covariates.of(name).name().equals(name.name())) continue;
            for (String own : defined) {
                if (own.equalsIgnoreCase(name.name()))
                    notes.warn(Words.quote(name.name())
                            + " in the equations was read as a data column, not as the model's " + Words.quote(own)
                            + ".");
            }
        }
        for (Node.Level level : equations.uses().levels()) equationCovariates.add(covariates.of(level));
    }

    private boolean usesOwnValue(Node node) {
        Column value = records.roles().find(Role.DV);
        return value != null
                && model.equations().uses(node).names().keySet().stream()
                        .anyMatch(name -> model.indexOf(name) < 0
                                && !model.equations().compartments().contains(name)
                                && value.equals(records.table().find(name)));
    }

    private void requireParametersUsed() {
        for (Parameter parameter : model.parameters()) {
            String name = parameter.name();
            boolean observed = model.endpoints().stream()
                    .anyMatch(observation -> observation.names().stream()
                            .anyMatch(each -> each.name().equals(name)));
            if (!observed && !model.equations().uses().names().containsKey(name)) {
                throw new InputException(parameter.place(), "the equations do not use " + name, "Use it, or remove it");
            }
        }
    }

    private void requireEstimable() {
        requireIdentifiable(design);
        if (subjects.size() < 2
                && analysis.plan().estimation() != null
                && structure.variances().stream()
                        .anyMatch(
                                component -> component.kind() == VarianceStructure.Kind.OMEGA && !component.fixed())) {
            throw new InputException(
                    records.table().source(),
                    "there is only one subject, so no variability between subjects can be estimated",
                    "Check the ID column, or set random = false. For one patient's own estimates under a known model, add --evaluate");
        }
    }

    public void requireIdentifiable(Design effects) {
        // NONMEM runs such a model; here its information matrix shows the fault.
        if (followsNonmem()) return;
        for (Parameter parameter : model.parameters()) {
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
                || (!followsNonmem()
                        && name.equalsIgnoreCase(records.roles().get(Role.TIME).name())
                        && model.indexOf(name) < 0
                        && !model.equations().compartments().contains(name));
    }

    /** Whether an argument of {@code pk(...)} uses the time column, which then acts as any other column does. */
    public boolean kineticsUseRecordTime() {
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

    public Analysis analysis() {
        return analysis;
    }

    public ResolvedModel model() {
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

    public Covariates covariates() {
        return covariates;
    }

    /** The data columns that the equations use. */
    public List<Covariate> equationCovariates() {
        return Collections.unmodifiableList(equationCovariates);
    }

    public VarianceStructure structure() {
        return structure;
    }

    /** The initial values, with the listed effects. */
    public Theta start() {
        return Theta.start(structure, design);
    }

    public List<CovariateFile> covariateFiles() {
        return Collections.unmodifiableList(covariateFiles);
    }
}
