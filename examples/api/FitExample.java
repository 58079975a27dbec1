import java.nio.file.Path;
import org.proxmix.Proxmix;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;

/** Fits a model file and writes its results. Arguments: the model file, and the folder for the results. */
public final class FitExample {
    private FitExample() {}

    public static void main(String[] arguments) {
        Fit fit = Proxmix.fit(Path.of(arguments[0]), Options.defaults().withSeed(7));
        fit.warnings().forEach(System.err::println);
        if (!fit.converged()) throw new IllegalStateException("the fit did not converge");
        Estimate clearance = fit.estimates().get("CL");
        System.out.println("CL = " + clearance.value() + ", SE " + clearance.standardError().orElse(Double.NaN));
        fit.write(Path.of(arguments[1]));
    }
}
