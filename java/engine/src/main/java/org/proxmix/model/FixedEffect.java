package org.proxmix.model;

/**
 * A population parameter that statements use by name: NONMEM's THETA.
 *
 * @param scale on which it is estimated, which keeps it positive or between 0 and 1
 */
public record FixedEffect(String name, Transform scale, Start start, String place) {
    private static final String PLACEHOLDER = "#";

    /** One that is 0 and is not reported. It keeps a place for a coefficient that a selection may add. */
    public static FixedEffect placeholder(String coefficient, String place) {
        return new FixedEffect(PLACEHOLDER + coefficient, Transform.NORMAL, new Start(0, true), place);
    }

    public boolean isPlaceholder() {
        return isPlaceholder(name);
    }

    public static boolean isPlaceholder(String name) {
        return name.startsWith(PLACEHOLDER);
    }
}
