package org.proxmix.api;

/** Hears how long work is going. It is called often, on the working thread; throwing from it cancels the work. */
@FunctionalInterface
public interface Progress {
    /**
     * Reports one step of a stage.
     *
     * @param total the stage's number of steps, or 0 if it stops by itself
     */
    void update(String stage, int done, int total);
}
