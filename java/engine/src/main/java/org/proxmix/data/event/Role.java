package org.proxmix.data.event;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.Words;

/** What a column of an event table means, with the names that NONMEM, Monolix and rxode2 give it. */
public enum Role {
    ID("ID"),
    TIME("TIME"),
    DV("DV", "Y"),
    AMT("AMT", "DOSE"),
    EVID("EVID"),
    MDV("MDV"),
    CMT("CMT"),
    ADM("ADM"),
    RATE("RATE"),
    DUR("DUR", "TINF"),
    II("II"),
    ADDL("ADDL"),
    SS("SS"),
    CENS("CENS"),
    LIMIT("LIMIT"),
    DVID("DVID", "YTYPE"),
    OCC("OCC");

    /** Those that say how much a dose is, and how it is given. */
    public static final List<Role> OF_AMOUNTS = List.of(AMT, RATE, DUR, II, ADDL, SS);

    private final String usualName;
    private final String otherName;

    Role(String name) {
        this(name, name);
    }

    Role(String usualName, String otherName) {
        this.usualName = usualName;
        this.otherName = otherName;
    }

    /** The key in a model file's {@code columns}. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether other programs give this name to the role's column. Case, spaces and signs do not count. */
    public boolean isAlias(String name) {
        String aliases = switch (this) {
            case AMT -> "AMOUNT";
            case RATE -> "INFUSIONRATE|INFRATE";
            case DUR -> "DURATION|INFUSIONDURATION|INFUSIONTIME|INFDUR|TINFUSION";
            case ADDL -> "ADDITIONAL|ADDITIONALDOSES";
            case II -> "INTERVAL|INTERDOSEINTERVAL|DOSINGINTERVAL";
            case SS -> "STEADYSTATE";
            case CMT -> "COMPARTMENT|COMP";
            case ADM -> "ADMID|ADMINISTRATIONID|ADMINISTRATION";
            case EVID -> "EVENTID";
            case DVID -> "OBSID|OBSERVATIONID";
            case MDV -> "IGNORE|IGNORED|IGNOREDOBSERVATION|EXCLUDE|EXCLUDED|EXCL";
            default -> "(?!)";
        };
        return letters(name).matches(aliases);
    }

    /** A column's name in capitals, without anything else. */
    public static String letters(String name) {
        return Words.fold(name).replaceAll("[^A-Z]", "");
    }

    public @Nullable Column findIn(Table table) {
        Column usual = table.find(usualName);
        return usual != null ? usual : table.find(otherName);
    }
}
