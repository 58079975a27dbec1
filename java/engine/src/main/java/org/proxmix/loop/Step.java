package org.proxmix.loop;

/**
 * Where the loop stands.
 *
 * @param decayed the number of iterations since exploration ended; 0 while it lasts
 * @param smoothing the weight of new statistics
 * @param size of a gradient step
 */
public record Step(int iteration, int decayed, double smoothing, double size) {
    public boolean exploring() {
        return decayed == 0;
    }
}
