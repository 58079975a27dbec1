package org.proxmix.api;

/** The model, the data or an option cannot be used. The message names the place, the cause and the remedy. */
public class InputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /**
     * Joins the three parts into one message.
     *
     * @param place a file and line, or an option
     */
    public InputException(String place, String cause, String remedy) {
        super(place + ": " + cause + ". " + remedy + ".");
    }
}
