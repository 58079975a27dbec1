package org.proxmix.cli;

import org.proxmix.compute.NativeEngine;
import org.proxmix.toml.ModelReader;

/** Loads on a second thread what a run will need later, while the first reads its input. */
final class Preloader extends Thread {

    Preloader() {
        super("proxmix-preloader");
        setDaemon(true);
    }

    @Override
    public void run() {

        NativeEngine.prefaultClassArchive();
        ModelReader.warmUp();
    }
}
