package org.proxmix.cli;

/** The options of all commands. Two may share a name, if no command has both. */
enum Flag {
    HELP("help", "", "Show this help."),
    VERSION("version", "", "Show the version."),
    OUT("out", "DIR", "Where results go (default: results/NAME)."),
    SEED("seed", "N", "The random seed (default: 1)."),
    THREADS("threads", "N", "Default: all cores. Results do not depend on it."),
    NO_REPORT("no-report", "", "Leave out the diagnostic report."),
    QUIET("quiet", "", "Print only warnings and errors."),
    BACKEND("backend", "NAME", "For mixed models: auto (default), cuda, native or java."),
    RESUME("resume", "", "Go on from the checkpoint that an interrupted run left in the same --out."),
    ENCODING("encoding", "NAME", "Of input that is not UTF-8 or UTF-16, such as GBK (default: windows-1252)."),

    DATA("data", "FILE", "Use this data file in place of the model's."),
    COVARIATES("covariates", "FILE", "Use this covariates file in place of the model's; repeat it for several."),
    FROM("from", "RESULT", "Take the initial values from a result.json, or for a control stream, an .ext file."),
    KERNELS("kernels", "HOW", "On a GPU: auto (default), compiled or interpreted."),
    DEVICE("device", "N", "The GPU to use (default: 0)."),

    ALGORITHM("algorithm", "NAME", "saem, fsaem, mcem, em, pg, mcpg, sapg, fista or saegdm."),
    ITERATIONS(
            "iterations", "EXPLORE,SMOOTH", "Fix the lengths of the two phases, which otherwise stop by themselves."),
    BATCH("batch", "PROPORTION", "Move only this share of the subjects in an iteration."),
    STEP("step", "SIZE,DECAY", "Gradient steps: SIZE, and after exploration SIZE / k^DECAY."),
    SMOOTHING("smoothing", "WEIGHT,DECAY", "The weight of new statistics, in the same way."),
    SWEEPS("sweeps", "COUNT,GROWTH", "Sweeps in an iteration: COUNT, and then COUNT * k^GROWTH."),
    AVERAGE("average", "HOW", "Report a mean of the iterates: none, uniform or weighted."),

    SAMPLER(
            "sampler",
            "NAME",
            "rwm (default), imh, laplace, mala, nuts or vi; for a network, wolff (default) or gibbs."),
    CHAINS("chains", "N", "Markov chains for each subject, or for a network."),

    NO_POLISH("no-polish", "", "Report the algorithm's own estimate, without precise steps at the end."),
    PENALTY("penalty", "NAME", "lasso (default), ridge, elastic-net, adaptive or group."),
    LASSO_SHARE("lasso-share", "SHARE", "The lasso's share of an elastic net (default: 0.5)."),
    LIKELIHOOD("likelihood", "NAME", "exact, focei, foce, fo or laplace (default: exact, or a control stream's own)."),

    LAMBDA("lambda", "L", "Make one penalized fit with the candidate covariates."),
    EVALUATE("evaluate", "", "Estimate nothing; report the likelihood at the initial values."),
    EBIC_GAMMA("ebic-gamma", "G", "The weight of the number of candidates in EBIC (default: 1; 0 is BIC)."),
    PLAIN_EBIC("plain-ebic", "", "Do not correct EBIC for small studies."),
    ALPHA("alpha", "A", "In place of EBIC, keep the chance of any false term under A."),
    FDR("fdr", "Q", "In place of EBIC, keep the expected share of false terms under Q."),
    STABILITY("stability", "", "Also say how often each term is selected in random halves of the subjects."),
    SUBSAMPLES("subsamples", "N", "The number of those halves (default: 50)."),
    PARAMETERS("parameters", "NAMES", "Those that terms may act on, as in CL,V."),
    SEARCH("search", "KEY=VALUE", "A key of [select], as in categorical=RACE,SITE; repeat it for several."),
    SPARK("spark", "MASTER", "Run replicates and scans on this Spark master; under spark-submit, write submit."),
    REPLICATES("replicates", "N", "Default: 200."),
    STUDIES(
            "replicates",
            "N",
            "Also write so many studies as simtab, or in a control stream's tables (default: 1, or its SUBPROBLEMS)."),
    STRATIFY(
            "stratify",
            "COLUMN",
            "Split the predictive checks by this column; a bootstrap also resamples within its values."),
    ALL_SUBJECTS("all-subjects", "", "Draw every subject's fit in the report, however many there are."),
    DRAWS("draws", "N", "Draws to keep from each chain (default: 500)."),

    MODEL_FILE("out", "FILE", "The model file to write, or its folder (default: model.toml)."),
    COLUMNS("columns", "ROLES", "Columns with unusual names, as in id=Subject,dv=conc."),
    KEEP("keep", "CONDITION", "Use only the rows that meet it, as in \"TIME < 120\"."),
    COMPARISON("out", "DIR", "Also write comparison.csv there."),
    TIME_LIMIT("time-limit", "SECONDS", "Give up on a run after so long (default: 300)."),
    EMIT_CUDA("emit-cuda", "DIR", "Write each of the model's programs there, as CUDA source."),
    BLOCKS("blocks", "Q", "The number of blocks (default: chosen by ICL)."),
    DIRECTED("directed", "", "Edges have a direction (default: judged from the list)."),
    UNDIRECTED("undirected", "", "They have none."),
    NETWORK_LAMBDA(
            "lambda", "L", "Fit the plain lasso with this penalty per sample, in place of choosing edges by EBIC."),
    NETWORK_GAMMA("ebic-gamma", "G", "The weight of the number of pairs in EBIC (default: 1; 0 is BIC)."),
    PATH("path", "", "Write the lasso's solutions from the largest lambda down."),
    NON_NEGATIVE("non-negative", "", "Allow only edges that attract."),
    BOUND("bound", "A", "Keep every parameter within -A and A (default: 10)."),
    LINEAR_FIELDS("linear-fields", "", "Give a node one field, times its numeric state, and not one for each state."),
    WIDTH("width", "PIXELS", "Of the images in a table (default: they are square)."),
    LANDMARKS("landmarks", "N", "The template's kernels along its longer side (default: up to 24).");

    final String word;

    /** What the help calls its value; empty if it takes none. */
    final String label;

    final String description;

    Flag(String word, String label, String description) {
        this.word = word;
        this.label = label;
        this.description = description;
    }

    @Override
    public String toString() {
        return "--" + word;
    }
}
