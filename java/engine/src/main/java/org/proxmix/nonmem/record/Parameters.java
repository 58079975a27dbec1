package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.math.Matrices;

/** THETA, OMEGA and SIGMA. Their entries have NONMEM's names, such as THETA1 and OMEGA(2,1). */
public record Parameters(List<ThetaValue> thetas, List<VarianceBlock> omega, List<VarianceBlock> sigma) {
    public static final String OMEGA = "OMEGA";
    public static final String SIGMA = "SIGMA";

    /** Counted from 0, like the rows of the next. */
    public static String thetaName(int index) {
        return "THETA" + (index + 1);
    }

    public static String entryName(String matrix, int row, int column) {
        return matrix + "(" + (Math.max(row, column) + 1) + "," + (Math.min(row, column) + 1) + ")";
    }

    public List<VarianceBlock> blocks(String matrix) {
        return matrix.equals(OMEGA) ? omega : sigma;
    }

    /** All of them in the order of an .ext file, zeros between blocks included. */
    public Map<String, Double> values() {
        Map<String, Double> values = new LinkedHashMap<>();
        for (int i = 0; i < thetas.size(); i++)
            values.put(thetaName(i), thetas.get(i).start().init());
        for (String matrix : List.of(SIGMA, OMEGA)) {
            for (int i = 0; i < VarianceBlock.rows(blocks(matrix)); i++) {
                for (int j = 0; j <= i; j++)
                    values.put(entryName(matrix, i, j), VarianceBlock.entry(blocks(matrix), i, j));
            }
        }
        return values;
    }

    /** With other values, where they are given. The place is where those come from. */
    public Parameters with(Map<String, Double> values, String place) {
        List<ThetaValue> moved = new ArrayList<>();
        for (ThetaValue theta : thetas)
            moved.add(theta.with(
                    values.getOrDefault(thetaName(moved.size()), theta.start().init())));
        return new Parameters(moved, with(OMEGA, values, place), with(SIGMA, values, place));
    }

    private List<VarianceBlock> with(String matrix, Map<String, Double> values, String place) {
        List<VarianceBlock> moved = new ArrayList<>();
        for (VarianceBlock block : blocks(matrix)) {
            double[][] covariance = Matrices.copy(block.covariance());
            for (int i = 0; i < covariance.length; i++) {
                for (int j = 0; j < covariance.length; j++)
                    covariance[i][j] = values.getOrDefault(
                            entryName(matrix, block.original() + i, block.original() + j), covariance[i][j]);
            }
            moved.add(block.with(covariance, place));
        }
        return moved;
    }
}
