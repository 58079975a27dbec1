package org.proxmix.select;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import org.proxmix.estimate.Estimator;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.scan.SubjectScores;
import org.proxmix.study.Study;

/**
 * Decides which parameters are adjusted for ancestry. Where V and CL are, so is bioavailability, since moving it is moving them
 * both; components of its own could not be told from theirs.
 */
public final class Adjustments {
    private Adjustments() {}

    /** Where the first fit starts: without candidates, and without the components of parameters that have no random effect. */
    public static Theta first(Theta start) {
        return keeping(start, start.design(), p -> start.structure().latentOf(p) >= 0);
    }

    private static Theta keeping(Theta theta, Design all, IntPredicate adjusted) {
        return theta.on(new Design(all.coefficients().stream()
                .filter(each -> !each.isCandidate() && (!each.isAdjustment() || adjusted.test(each.parameter())))
                .toList()));
    }

    /** The scores of the fit without candidates, which has the study's components on each parameter that no adjusted ones mimic. */
    static SubjectScores settled(Estimator estimator, int[] searched, Theta fitted) {
        Study study = estimator.workspace().study();
        SubjectScores at = Selection.scores(study, estimator.integrate(fitted));
        Design all = study.start().design();
        VarianceStructure structure = fitted.structure();
        List<Integer> parameters = new ArrayList<>(all.coefficients().stream()
                .filter(Design.Coefficient::isAdjustment)
                .map(Design.Coefficient::parameter)
                .distinct()
                .toList());
        // A declared correlation makes scores alike too, though the data tell those parameters apart.
        IntPredicate declared = p -> structure.latentOf(p) >= 0 && !structure.isAlone(structure.latentOf(p));
        parameters.sort(Comparator.comparingInt(p -> declared.test(p) ? 0 : structure.latentOf(p) >= 0 ? 1 : 2));
        // A searched parameter has no components only if its listed effects hold them already.
        BitSet adjusted = new BitSet();
        for (int p : searched) adjusted.set(p, !parameters.contains(p));
        for (int p : parameters)
            adjusted.set(
                    p, declared.test(p) || !at.isMimicked(p, adjusted.stream().toArray()));
        Theta wanted = keeping(fitted, all, adjusted::get);
        return names(wanted).equals(names(fitted))
                ? at
                : Selection.scores(study, estimator.refit(wanted).evaluation());
    }

    private static List<String> names(Theta theta) {
        return theta.design().coefficients().stream()
                .map(Design.Coefficient::name)
                .toList();
    }
}
