package org.proxmix.loop;

/**
 * Where the loop stands.
 *
 * @param decayed the number of iterations since exploration ended; 0 while it lasts
 * @param size of a gradient step, as a share of the largest safe one
 */
public record Step(int iteration, int decayed, double size) {
    public boolean exploring() {
        return decayed == 0;
    }
}
