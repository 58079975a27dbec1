package org.proxmix.run;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.TextFile;
import org.proxmix.model.Analysis;
import org.proxmix.toml.ModelReader;

/** Where a model comes from. It chooses the reader. */
public sealed interface ModelSource {
    /** Reads it, and takes note of it as an input. */
    Analysis read(Options options, Notes notes, Provenance provenance);

    /** What another machine needs to read the same model, whatever the encoding. */
    String text(Options options);

    record OfFile(Path file) implements ModelSource {
        @Override
        public Analysis read(Options options, Notes notes, Provenance provenance) {
            Analysis analysis = ModelReader.read(file, options.encoding(), notes);
            provenance.input("model", file);
            return analysis;
        }

        @Override
        public String text(Options options) {
            return TextFile.whole(file, options.encoding(), Limits.MODEL_CHARACTERS, new Notes());
        }
    }

    record OfText(String text) implements ModelSource {
        @Override
        public Analysis read(Options options, Notes notes, Provenance provenance) {
            provenance.input("model", Stream.of(text));
            return ModelReader.read(text, "the model", notes);
        }

        @Override
        public String text(Options options) {
            return text;
        }
    }
}
