package org.proxmix;

import java.nio.file.Path;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.data.Covariates;
import org.proxmix.data.FileSize;
import org.proxmix.data.Limits;
import org.proxmix.data.Notes;
import org.proxmix.data.Role;
import org.proxmix.data.Table;
import org.proxmix.data.TableReader;
import org.proxmix.language.ModelFile;
import org.proxmix.language.ModelReader;
import org.proxmix.model.Study;
import org.proxmix.report.Provenance;

/** Reads a model file and the files that go with it. */
final class Inputs {
    /** The least that a record takes beside its text, once it is an event and a step. */
    private static final int BYTES_A_RECORD = 48;

    private Inputs() {}

    static Study read(Path modelFile, Options options, Study.Purpose purpose, Provenance provenance) {
        Notes notes = new Notes();
        ModelFile model = ModelReader.read(modelFile, options.encoding(), notes);
        notes.warnings().forEach(provenance::warn);
        provenance.input("model", modelFile);
        Path data = options.data().orElse(model.data().file());
        if (data == null)
            throw new InputException(
                    modelFile.toString(),
                    "no data file is named",
                    "Add file = \"data.csv\" under [data], or pass --data");
        FileSize size = FileSize.of(data);
        Limits.requireMemory(data.toString(), size.bytes() + size.lines() * BYTES_A_RECORD, "Use a smaller file");
        String id = model.data().columns().getOrDefault(Role.ID, "ID");
        String time = model.data().columns().getOrDefault(Role.TIME, "TIME");
        Table table = TableReader.read(data, options.encoding(), found -> found.has(id) && found.has(time));

        provenance.input("data", data);
        Path file = options.covariates().orElse(model.data().covariates());
        if (file == null) return new Study(model, table, null, purpose);
        Covariates covariates = Covariates.read(file, options.encoding(), id);
        List<Path> files = Covariates.files(file);
        for (int i = 0; i < files.size(); i++)
            provenance.input(List.of("covariates", "variants", "samples").get(i), files.get(i));
        return new Study(model, table, covariates, purpose);
    }
}
