package org.proxmix.data.genotype;

/**
 * One allele at one site.
 *
 * @param allele the one that is counted
 * @param chromosome empty if the file does not say
 */
public record Variant(String name, String allele, String chromosome, long position) {}
