package org.proxmix.language;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What an expression depends on, once its assignments are expanded. */
public final class Uses {
    /** Names that are not assignments, each with its first mention. */
    final Map<String, Node.Name> names = new LinkedHashMap<>();

    final List<Node.Level> levels = new ArrayList<>();
    boolean kinetics;
    int depth;

    void include(Uses part) {
        part.names.forEach(names::putIfAbsent);
        for (Node.Level level : part.levels) {
            if (levels.stream()
                    .noneMatch(known -> known.column().equals(level.column())
                            && known.text().equals(level.text()))) levels.add(level);
        }
        kinetics |= part.kinetics;
        depth = Math.max(depth, part.depth + 1);
    }

    public Map<String, Node.Name> names() {
        return Collections.unmodifiableMap(names);
    }

    public List<Node.Level> levels() {
        return Collections.unmodifiableList(levels);
    }

    /** Whether it uses the value of {@code pk(...)}. The arguments of that call do not count as its own uses. */
    public boolean kinetics() {
        return kinetics;
    }
}
