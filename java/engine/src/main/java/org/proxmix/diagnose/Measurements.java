package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.covariate.Strata;
import org.proxmix.kernel.observation.Simulation;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * A study's observations as the checks and plots take them: which {@link Series} each belongs to, and whether it is censored. The
 * arrays are by row of the data, so that they hold for any part of the study.
 */
public final class Measurements {
    /** So small a share of a series' rows may have a limit of their own, beyond that of the others. */
    private static final double RARE_LIMITS = 0.01;

    /** The series of a row that is not checked or plotted. */
    static final int NONE = -1;

    final List<Series> series = new ArrayList<>();

    /** Why rows are not checked, as sentences. */
    final List<String> omissions = new ArrayList<>();

    /** Why a series cannot be simulated as it was observed, by series; empty if it can. */
    final List<String> obstacles = new ArrayList<>();

    /** How rows are drawn, where the endpoint's own distribution does not say. */
    final List<Simulation.Density> densities = new ArrayList<>();

    final int[] seriesOfRow;

    /** A place in {@link #densities}, counted from 1; 0 for the endpoint's own distribution. */
    final int[] densityOfRow;

    /** DV, or for a censored row its limit. */
    final double[] values;

    /** 1 if the true value is under its limit, -1 if it is above, and 0 if it was measured. */
    final byte[] sides;

    /** For each series, the limits under and above which all its values count as censored. */
    private final List<double[]> limits = new ArrayList<>();

    Measurements(Study study) {
        int rows = study.records().table().rowCount();
        seriesOfRow = new int[rows];
        densityOfRow = new int[rows];
        values = new double[rows];
        sides = new byte[rows];
        Arrays.fill(seriesOfRow, NONE);
        Observations observations = study.observations();
        for (int k = 0; k < observations.count(); k++) {
            values[observations.row(k)] = observations.value(k);
            sides[observations.row(k)] = (byte) observations.censoring(k);
        }
        for (int e = 0; e < study.model().endpoints().size(); e++) new SeriesFinder(study, e, this).run();
        for (int s = 0; s < series.size(); s++) {
            int[] rowsOfSeries =
                    Arrays.stream(of(observations, s)).map(observations::row).toArray();
            takeMidpoints(study, rowsOfSeries);
            limits.add(new double[] {commonLimit(rowsOfSeries, 1), commonLimit(rowsOfSeries, -1)});
        }
    }

    /** An interval that has other values beyond its far end is no limit of an assay. It counts as a measurement at its middle. */
    private void takeMidpoints(Study study, int[] rows) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (int row : rows) {
            least = Math.min(least, values[row]);
            most = Math.max(most, values[row]);
        }
        for (int row : rows) {
            double far = sides[row] == 0 ? Double.NaN : study.endpoints().limit(row);
            if (far > 0 ? far >= least && far <= most : far > least && far < most) {
                values[row] = (values[row] + far) / 2;
                sides[row] = 0;
            }
        }
    }

    /**
     * The most severe limit on one side, but for a few rows; infinite if no value is censored there. A measured row does not say
     * what its limit was, so only this one censors the data and the simulations alike.
     */
    private double commonLimit(int[] rows, int side) {
        int[] censored = Matrices.indices(rows.length, m -> sides[rows[m]] == side);
        if (censored.length == 0) return side * Double.NEGATIVE_INFINITY;
        double[] sorted = Quantiles.sorted(
                Arrays.stream(censored).mapToDouble(m -> side * values[rows[m]]).toArray());
        return side * sorted[Math.max(0, sorted.length - 1 - (int) (RARE_LIMITS * rows.length))];
    }

    public List<Series> series() {
        return List.copyOf(series);
    }

    /** A place among the series; negative if the row is not plotted. */
    public int seriesOf(int row) {
        return seriesOfRow[row];
    }

    /** The observations of a series. */
    public int[] of(Observations observations, int number) {
        return Matrices.indices(observations.count(), k -> seriesOfRow[observations.row(k)] == number);
    }

    /** DV, or for a censored row its limit. */
    public double value(int row) {
        return values[row];
    }

    public boolean isCensored(int row) {
        return sides[row] != 0;
    }

    /** Whether the simulations of a row can be set against its value. */
    boolean isChecked(int row) {
        return seriesOfRow[row] != NONE && obstacles.get(seriesOfRow[row]).isEmpty();
    }

    /** Why some rows are not checked, as sentences. */
    public List<String> omissions() {
        return Stream.concat(omissions.stream(), obstacles().stream()).toList();
    }

    /** Why some series are not checked, as sentences. */
    List<String> obstacles() {
        return obstacles.stream().filter(obstacle -> !obstacle.isEmpty()).toList();
    }

    /** Whether some series' censoring {@link #follows(Observations, Strata, int) follows} the strata. */
    boolean follows(Observations observations, Strata strata) {
        return IntStream.range(0, series.size()).anyMatch(number -> follows(observations, strata, number));
    }

    /** Whether strata part a series' censored rows from its measured ones, as those of a column BLQ do. */
    boolean follows(Observations observations, Strata strata, int number) {
        if (strata.names().isEmpty()) return false;
        BitSet censored = new BitSet();
        BitSet measured = new BitSet();
        for (int k : of(observations, number)) {
            int row = observations.row(k);
            (isCensored(row) ? censored : measured).set(strata.ofRow()[row] + 1);
        }
        return !censored.isEmpty() && !measured.isEmpty() && !censored.intersects(measured);
    }

    /** The limit at or under which a row's value counts as censored, for side 1; or at or above which, for side -1. */
    double limit(int row, int side) {
        double common = limits.get(seriesOfRow[row])[side > 0 ? 0 : 1];
        return sides[row] == side ? side * Math.max(side * common, side * values[row]) : common;
    }

    /** Whether a row's own value is beyond its {@link #limit}. */
    boolean isBeyond(int row, int side) {
        return sides[row] == side || side * (limit(row, side) - values[row]) > 0;
    }
}
