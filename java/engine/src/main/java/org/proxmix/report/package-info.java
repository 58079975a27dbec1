/** Results as people and programs receive them: text, tables and JSON, and the files that hold them. */
@org.jspecify.annotations.NullMarked
package org.proxmix.report;
