package org.proxmix.agreement;

/** The two ways to write a model. */
public enum Language {
    TOML("model.toml"),
    STREAM("run.mod");

    final String fileName;

    Language(String fileName) {
        this.fileName = fileName;
    }
}
