package org.proxmix.run;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.TextFile;

/** Where a model comes from. */
public sealed interface ModelSource {
    /** With \n between its lines, whatever the encoding. Any doubt about that goes to the notes. */
    String text(Options options, Notes notes);

    default String text(Options options) {
        return text(options, new Notes());
    }

    /** What messages call it. */
    String source();

    /** What its results are called. */
    String name();

    /** What the paths in it are relative to. */
    Path folder();

    /** Takes note of it as an input. */
    void record(Provenance provenance);

    record OfFile(Path file) implements ModelSource {
        @Override
        public String text(Options options, Notes notes) {
            return TextFile.whole(file, options.encoding(), Limits.MODEL_CHARACTERS, notes);
        }

        @Override
        public String source() {
            return file.toString();
        }

        @Override
        public String name() {
            return InputFiles.name(file);
        }

        @Override
        public Path folder() {
            return file.resolveSibling("");
        }

        @Override
        public void record(Provenance provenance) {
            provenance.input("model", file);
        }
    }

    /** A model that stands within another file, as a control stream does in its listing. Its lines keep their numbers. */
    record Within(Path file, String text) implements ModelSource {
        @Override
        public String text(Options options, Notes notes) {
            return text;
        }

        @Override
        public String source() {
            return file.toString();
        }

        @Override
        public String name() {
            return InputFiles.name(file);
        }

        @Override
        public Path folder() {
            return file.resolveSibling("");
        }

        @Override
        public void record(Provenance provenance) {
            provenance.input("model", Stream.of(text));
        }
    }

    record OfText(String text) implements ModelSource {
        @Override
        public String text(Options options, Notes notes) {
            Limits.require(source(), text.length(), Limits.MODEL_CHARACTERS, "characters");
            return TextFile.normalized(text);
        }

        @Override
        public String source() {
            return "the model";
        }

        @Override
        public String name() {
            return "model";
        }

        @Override
        public Path folder() {
            return Path.of("");
        }

        @Override
        public void record(Provenance provenance) {
            provenance.input("model", Stream.of(text));
        }
    }
}
