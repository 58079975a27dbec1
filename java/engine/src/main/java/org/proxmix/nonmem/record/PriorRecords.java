package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.model.Prior;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** $PRIOR NWPRI. Its values have records of their own, or else follow the model's in $THETA, $OMEGA and $SIGMA. */
public final class PriorRecords {
    private static final List<String> NAMES = List.of("THETAP", "THETAPV", "OMEGAP", "OMEGAPD", "SIGMAP", "SIGMAPD");

    /** The model's own. */
    public final Parameters parameters;
    /** In them, a {@link Node.Fixed} is an entry of those. */
    public final List<Prior> priors = new ArrayList<>();

    private final Map<String, Integer> counts = new HashMap<>();

    /** The function gives the records of a name. */
    public PriorRecords(Function<String, List<ControlRecord>> records, Set<String> needless) {
        List<ThetaValue> thetas = ThetaValue.read(records.apply("THETA"), needless);
        List<VarianceBlock> omega = VarianceRecord.read(records.apply("OMEGA"), needless);
        List<VarianceBlock> sigma = VarianceRecord.read(records.apply("SIGMA"), needless);
        List<ControlRecord> own =
                NAMES.stream().flatMap(name -> records.apply(name).stream()).toList();
        List<ControlRecord> declared = records.apply("PRIOR");
        if (declared.isEmpty() && !own.isEmpty())
            throw own.get(0).first().fault("$" + own.get(0).name() + " has no $PRIOR", "Add $PRIOR NWPRI");
        for (ControlRecord record : declared) read(new Tokens(record), needless);
        if (declared.isEmpty() || !own.isEmpty()) {
            parameters = new Parameters(thetas, omega, sigma);
            if (declared.isEmpty()) return;
            Line line = declared.get(0).first();
            if (counts.getOrDefault("NTHETA", thetas.size()) != thetas.size()
                    || counts.getOrDefault("NETA", VarianceBlock.rows(omega)) != VarianceBlock.rows(omega))
                throw line.unsupported(
                        "a prior that is partly in $THETA or $OMEGA",
                        "Give all of it in $THETAP, $OMEGAP and their kin");
            addNormal(
                    ThetaValue.read(records.apply("THETAP"), needless),
                    VarianceRecord.read(records.apply("THETAPV"), needless),
                    line);
            for (String matrix : List.of(Parameters.OMEGA, Parameters.SIGMA))
                addWisharts(
                        matrix,
                        VarianceRecord.read(records.apply(matrix + "P"), needless),
                        ThetaValue.read(records.apply(matrix + "PD"), needless).iterator(),
                        line);
            return;
        }
        Line line = declared.get(0).first();
        if (!counts.containsKey("NTHETA") || !counts.containsKey("NETA"))
            throw line.fault(
                    "$PRIOR does not say which THETAs and ETAs are the model's",
                    "Give NTHETA and NETA, or put the prior in $THETAP, $OMEGAP and their kin");
        int modelThetas = count("NTHETA");
        int means = modelThetas + count("NTHP");
        int covariances = count("NETA") + count("NTHP");
        int epsilons = counts.getOrDefault("NEPS", VarianceBlock.rows(sigma) - count("NEPP"));
        if (means > thetas.size() || epsilons < 0) throw mismatch(line);
        parameters = new Parameters(
                thetas.subList(0, modelThetas), rows(omega, 0, count("NETA"), line), rows(sigma, 0, epsilons, line));
        addNormal(thetas.subList(modelThetas, means), rows(omega, count("NETA"), covariances, line), line);
        Iterator<ThetaValue> degrees = thetas.subList(means, thetas.size()).iterator();
        addWisharts(Parameters.OMEGA, rows(omega, covariances, covariances + count("NETP"), line), degrees, line);
        addWisharts(Parameters.SIGMA, rows(sigma, epsilons, epsilons + count("NEPP"), line), degrees, line);
    }

    private int count(String name) {
        return counts.getOrDefault(name, 0);
    }

    private void read(Tokens tokens, Set<String> needless) {
        while (tokens.hasNext()) {
            if (tokens.peek().startsWith("(")) {
                checkCondition(Words.fold(tokens.next()), tokens.line());
                continue;
            }
            String option = tokens.option(Vocabulary.PRIOR, needless);
            if (!option.isEmpty() && !option.equals("NWPRI"))
                counts.put(option, tokens.wholeNumber(0, Labels.MOST_VALUES));
        }
    }

    /** A clause may only say that the prior is for the estimation of the first problem. */
    private static void checkCondition(String clause, Line line) {
        if (!clause.matches(
                "\\(([\\s,]*+(EST\\w*|ICALL\\s*(=|\\.EQ\\.)?\\s*2|I?PROB[A-Z]*\\s*(=|\\.EQ\\.)?\\s*1))+\\s*\\)"))
            throw line.unsupported(
                    "the condition " + Words.quote(clause) + " of $PRIOR",
                    "Remove it if the prior is for this estimation, and otherwise remove the prior");
    }

    private static InputException mismatch(Line line) {
        return line.fault(
                "the sizes of the prior do not fit the records",
                "Give a mean and a variance for each THETA that has a prior, and degrees of freedom for each block");
    }

    private static List<VarianceBlock> rows(List<VarianceBlock> blocks, int from, int to, Line line) {
        List<VarianceBlock> part = blocks.stream()
                .filter(block -> block.first() >= from && block.first() < to)
                .toList();
        if (part.stream().mapToInt(VarianceBlock::size).sum() != to - from) throw mismatch(line);
        return part;
    }

    private void addNormal(List<ThetaValue> means, List<VarianceBlock> covariances, Line line) {
        if (covariances.stream().mapToInt(VarianceBlock::size).sum() != means.size()
                || means.size() > parameters.thetas().size()) throw mismatch(line);
        int first = 0;
        for (VarianceBlock block : covariances) {
            if (block.varying().length < block.size())
                throw block.line().fault("a prior has a variance of 0", "Fix the THETA instead");
            List<Node> values = new ArrayList<>();
            List<Double> centre = new ArrayList<>();
            for (int i = 0; i < block.size(); i++, first++) {
                values.add(new Node.Fixed(Parameters.thetaName(first)));
                centre.add(means.get(first).start().init());
            }
            priors.add(
                    new Prior.Normal(values, centre, packed(block), block.line().place()));
        }
    }

    private void addWisharts(String matrix, List<VarianceBlock> modes, Iterator<ThetaValue> degrees, Line line) {
        int first = 0;
        for (VarianceBlock block : modes) {
            if (first + block.size() > VarianceBlock.rows(parameters.blocks(matrix))) throw mismatch(line);
            if (!block.isRepeat()) {
                if (!degrees.hasNext()) throw mismatch(line);
                List<Node> values = new ArrayList<>();
                for (int i = 0; i < block.size(); i++) {
                    if (VarianceBlock.entry(parameters.blocks(matrix), first + i, first + i) == 0)
                        throw block.line()
                                .fault("the prior is on a variance of 0", "Move that effect after those with priors");
                    for (int j = 0; j <= i; j++)
                        values.add(new Node.Fixed(Parameters.entryName(matrix, first + i, first + j)));
                }
                priors.add(new Prior.InverseWishart(
                        values,
                        packed(block),
                        degrees.next().start().init(),
                        block.line().place()));
            }
            first += block.size();
        }
    }

    private static List<Double> packed(VarianceBlock block) {
        List<Double> packed = new ArrayList<>();
        for (int i = 0; i < block.size(); i++) {
            for (int j = 0; j <= i; j++) packed.add(block.covariance()[i][j]);
        }
        return packed;
    }
}
