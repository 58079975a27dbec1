package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Opens reports in headless Chromium. The page may load nothing, so any request would also show as a console error. */
class BrowserTest {
    private static final String PROBE = """
            <iframe src="report.html" width="1200" height="900" onload="
              const page = this.contentDocument, charts = [...page.querySelectorAll('svg')];
              const drawn = charts.filter(chart => [...chart.querySelectorAll('.mark')].some(mark => mark.getBBox().width > 20));
              document.body.textContent = [
                'charts ' + charts.length, 'blank ' + (charts.length - drawn.length),
                'requests ' + this.contentWindow.performance.getEntriesByType('resource').length,
                'injected ' + page.querySelectorAll('script, img').length, page.body.textContent].join(';')"></iframe>
            """;

    @TempDir
    Path folder;

    private void assertShows(Output output, int leastCharts, String... phrases)
            throws IOException, InterruptedException {
        Optional<Path> browser = Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(each -> Path.of(each, "chromium"))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(browser.isPresent() || Boolean.getBoolean("proxmix.needs.browser"), "chromium is not installed");
        output.write(folder);
        List<String> command = new ArrayList<>(List.of(
                browser.orElseThrow().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--allow-file-access-from-files",
                "--enable-logging=stderr",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                Fixtures.write(folder, "probe.html", PROBE).toUri().toString()));
        if (System.getProperty("user.name").equals("root")) command.add(1, "--no-sandbox");
        String seen = Fixtures.output(new ProcessBuilder(command).redirectErrorStream(true));
        assertFalse(seen.contains(":CONSOLE"), seen);
        Matcher counts =
                Pattern.compile("charts (\\d+);blank 0;requests 0;injected 0;").matcher(seen);
        assertTrue(counts.find() && Integer.parseInt(counts.group(1)) >= leastCharts, seen);
        for (String phrase : phrases) assertTrue(seen.contains(phrase), phrase);
    }

    @Test
    void aFitShowsItsPlotsAndKeepsTextAsText() throws IOException, InterruptedException {
        String data = Fixtures.oralData(12, 1).replace("\n1,", "\n<img src=x>,");
        Path model = Fixtures.study(
                folder, Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'proportional'"), data);
        assertShows(
                Proxmix.fit(model, Options.defaults()),
                30,
                "Converged",
                "ID &lt;img src=x&gt;",
                "CWRES",
                "QQ plots of residuals",
                "Worst-fitted subjects",
                "Random effects against each other",
                "y, log scale",
                "Visual predictive check");
    }

    @Test
    void aSelectionShowsItsPathsAndScores() throws IOException, InterruptedException {
        assertShows(
                Proxmix.select(Fixtures.EXAMPLES.resolve("two-compartment/model.toml"), Options.defaults()),
                45,
                "Coefficient paths",
                "EBIC of each refit",
                "Each candidate alone on CL");
    }

    @Test
    void anEventModelShowsKaplanMeierBands() throws IOException, InterruptedException {
        assertShows(
                Proxmix.fit(Fixtures.EXAMPLES.resolve("weibull-events/model.toml"), Options.defaults()),
                7,
                "Kaplan-Meier",
                "time to the second event");
    }
}
