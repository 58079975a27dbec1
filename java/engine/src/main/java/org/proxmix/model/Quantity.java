package org.proxmix.model;

/**
 * An estimate as a model's own language names it, such as OMEGA(2,1).
 *
 * @param label what the user calls it; may be empty
 * @param value in it, a {@link Node.Fixed} is any of the model's population parameters, by name
 * @param scale on which its interval is symmetric
 * @param bounds at which that is cut; they also say whether the user fixed it
 * @param effect the random effect whose variance it is; otherwise empty
 */
public record Quantity(String name, String label, Node value, Transform scale, Start bounds, String effect) {}
