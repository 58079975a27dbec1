package org.proxmix.cli;

import java.util.stream.Stream;
import org.proxmix.compute.NativeEngine;
import org.proxmix.input.InputFiles;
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
        InputFiles.sha256(Stream.of(""));
        NativeEngine.failure();
        ProcessClock.countStartUp();
        Json.write(Json.object("", 0.5));
        Markup.escape("");
    }
}
