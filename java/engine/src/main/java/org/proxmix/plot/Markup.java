package org.proxmix.plot;

import org.apache.commons.text.StringEscapeUtils;

/** Text inside HTML and SVG. */
public final class Markup {
    private Markup() {}

    /** Safe between tags and in quoted attributes. */
    public static String escape(String text) {
        return StringEscapeUtils.escapeXml10(text);
    }
}
