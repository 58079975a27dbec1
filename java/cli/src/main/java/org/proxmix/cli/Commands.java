package org.proxmix.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.proxmix.Proxmix;

/** The commands, each a call to {@link Proxmix}. */
final class Commands {
    private Commands() {}

    static Map<String, Supplier<Object>> all() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("fit", FitTask::new);
        commands.put("select", SelectTask::new);
        commands.put("check", CheckTask::new);
        commands.put("predict", PredictTask::new);
        commands.put("simulate", SimulateTask::new);
        commands.put("sample", SampleTask::new);
        commands.put("bootstrap", BootstrapTask::new);
        commands.put("sse", SseTask::new);
        commands.put("blocks", BlocksTask::new);
        commands.put("network", NetworkTask::new);
        commands.put("template", TemplateTask::new);
        commands.put("backends", BackendsTask::new);
        return commands;
    }
}
