package org.proxmix.api;

import java.util.Objects;

/** A model as the text that its file would hold. Any paths in it are relative to the working folder. */
public final class ModelText {
    private final String text;

    private ModelText(String text) {
        this.text = text;
    }

    /** It is read, and any fault in it found, by the command that is given it. */
    public static ModelText of(String toml) {
        return new ModelText(Objects.requireNonNull(toml));
    }

    public String text() {
        return text;
    }
}
