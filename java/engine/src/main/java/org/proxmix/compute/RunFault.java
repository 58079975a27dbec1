package org.proxmix.compute;

import org.proxmix.api.InputException;

/** The machine failed the run, or is too small for it. It says nothing about the data, so no refit may count it as its own failure. */
public final class RunFault extends InputException {
    private static final long serialVersionUID = 1;

    public RunFault(String place, String cause, String remedy) {
        super(place, cause, remedy);
    }
}
