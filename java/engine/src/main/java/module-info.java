/** Fits nonlinear mixed-effects models and selects their covariates. Start at {@link org.proxmix.Proxmix}. */
module proxmix.engine {
    requires aircompressor;
    requires com.fasterxml.jackson.core;
    requires commons.math3;
    requires de.siegmar.fastcsv;
    requires java.desktop;
    requires java.management;
    requires jblas;
    requires jcuda;
    requires org.apache.commons.text;
    requires org.dhatim.fastexcel.reader;
    requires org.objectweb.asm;
    requires org.slf4j;
    requires org.tomlj;
    requires parso;
    requires static transitive org.jspecify;

    exports org.proxmix;
    exports org.proxmix.api;

    uses org.proxmix.compute.Cluster;
}
