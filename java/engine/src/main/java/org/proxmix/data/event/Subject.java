package org.proxmix.data.event;

import org.proxmix.data.table.Column;

/**
 * One subject's event records.
 *
 * @param rows rows of the table, in the order in which they apply
 */
public record Subject(Column ids, int[] rows) {
    public String id() {
        return ids.identifier(rows[0]);
    }
}
