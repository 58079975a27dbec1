package org.proxmix.cli;

import org.proxmix.compute.NativeEngine;
import org.proxmix.output.Json;
import org.proxmix.plot.Markup;
import org.proxmix.run.ProcessClock;

/** Loads on a second thread what a run will need later, while the first reads its input. */
final class Preloader extends Thread {

    Preloader() {
        super("proxmix-preloader");
        setDaemon(true);
    }

    @Override
    public void run() {

        NativeEngine.failure();
        ProcessClock.countStartUp();
        Json.write(Json.object("", 0.5));
        Markup.escape("");
    }
}
