package org.proxmix.family.blocks;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.proxmix.math.Categorical;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Dense;
import org.proxmix.math.Matrices;

/** The nodes as points, from the leading singular vectors of the regularized adjacency matrix (Rohe, Qin and Yu 2016). */
final class Embedding {
    private static final int POWER_STEPS = 20;
    private static final int LLOYD_STEPS = 12;

    /** As [node][dimension]: the left vectors, and the right ones. */
    private double[][] senders;

    private double[][] receivers;

    Embedding(Network network, int dimensions, SplittableRandom random) {
        receivers = Stream.generate(() -> random.doubles(dimensions, -1, 1).toArray())
                .limit(network.size())
                .toArray(double[][]::new);
        senders = receivers;
        double[] sending = scales(network.outward);
        double[] receiving = scales(network.inward);
        for (int step = 0; step < POWER_STEPS; step++) {
            senders = multiply(network.outward, sending, receiving, receivers);
            receivers = orthonormal(multiply(network.inward, receiving, sending, senders));
        }
        senders = orthonormal(senders);
    }

    /** 1 / sqrt(degree + mean degree). */
    private static double[] scales(int[][] lists) {
        double mean =
                Arrays.stream(lists).mapToInt(list -> list.length).average().orElse(1);
        return Arrays.stream(lists)
                .mapToDouble(list -> 1 / Math.sqrt(list.length + mean))
                .toArray();
    }

    private static double[][] multiply(int[][] lists, double[] left, double[] right, double[][] points) {
        double[][] product = new double[lists.length][points[0].length];
        for (int node = 0; node < lists.length; node++) {
            double[] sum = product[node];
            for (int other : lists[node]) {
                double weight = left[node] * right[other];
                for (int d = 0; d < sum.length; d++) sum[d] += weight * points[other][d];
            }
        }
        return product;
    }

    private static double[][] orthonormal(double[][] points) {
        double[][] gram = Dense.gram(points, POWER_STEPS);
        double[] ones = new double[gram.length];
        Arrays.fill(ones, 1);
        return Arrays.stream(points).map(Cholesky.damped(gram, ones, 0)::whiten).toArray(double[][]::new);
    }

    int dimensions() {
        return senders[0].length;
    }

    /** Groups some nodes by k-means in the leading dimensions, from centres chosen far apart (Arthur and Vassilvitskii 2007). */
    int[] cluster(int[] nodes, int groups, int leading, SplittableRandom random) {
        int used = Math.min(leading, dimensions());
        double[][] points = new double[nodes.length][];
        for (int i = 0; i < nodes.length; i++) {
            points[i] = Arrays.copyOf(senders[nodes[i]], 2 * used);
            System.arraycopy(receivers[nodes[i]], 0, points[i], used, used);
        }
        int[] groupOf = new int[nodes.length];
        double[] distances = new double[nodes.length];
        Arrays.fill(distances, Double.MAX_VALUE / 2 / nodes.length);
        for (int g = 0; g < groups; g++)
            offer(
                    points[Categorical.draw(distances, Arrays.stream(distances).sum(), random)],
                    g,
                    points,
                    distances,
                    groupOf);
        for (int step = 0; step < LLOYD_STEPS; step++) {
            double[][] centres = new double[groups][2 * used];
            int[] sizes = new int[groups];
            for (int i = 0; i < points.length; i++)
                Matrices.moveToward(centres[groupOf[i]], 1.0 / ++sizes[groupOf[i]], points[i]);
            Arrays.fill(distances, Double.POSITIVE_INFINITY);
            for (int g = 0; g < groups; g++) offer(centres[g], g, points, distances, groupOf);
        }
        return groupOf;
    }

    /** Gives a centre the points that are nearer to it than to their own. */
    private static void offer(double[] centre, int group, double[][] points, double[] distances, int[] groupOf) {
        for (int i = 0; i < points.length; i++) {
            double squares = 0;
            for (int d = 0; d < centre.length; d++) squares += (points[i][d] - centre[d]) * (points[i][d] - centre[d]);
            if (squares >= distances[i]) continue;
            distances[i] = squares;
            groupOf[i] = group;
        }
    }
}
