# Rscript peers.R PEER DATA.csv ka=1 V=20 CL=1 [Q=1 Vp=1]
# Fits single oral doses with a peer's default settings, and prints the seconds and the estimates as JSON.
arguments <- commandArgs(trailingOnly = TRUE)
peer <- arguments[1]
pairs <- do.call(rbind, strsplit(arguments[-(1:2)], "="))
initial <- setNames(as.numeric(pairs[, 2]), pairs[, 1])
parameters <- names(initial)
suppressPackageStartupMessages(library(peer, character.only = TRUE))

records <- read.csv(arguments[2], na.strings = ".")
samples <- merge(subset(records, EVID == 0, c(ID, TIME, DV)), subset(records, EVID == 1, c(ID, AMT)))
samples <- samples[order(samples$ID, samples$TIME), ]

# p has a column for each parameter, in the order above.
concentration <- function(amount, time, p) {
  absorbed <- exp(-p[, 1] * time)
  phase <- function(rate) (exp(-rate * time) - absorbed) / (p[, 1] - rate)
  elimination <- p[, 3] / p[, 2]
  if (ncol(p) == 3) {
    return(amount * p[, 1] / p[, 2] * phase(elimination))
  }
  inward <- p[, 4] / p[, 5]
  half <- (elimination + p[, 4] / p[, 2] + inward) / 2
  fast <- half + sqrt(half^2 - elimination * inward)
  slow <- 2 * half - fast
  amount * p[, 1] / p[, 2] * ((fast - inward) * phase(fast) + (inward - slow) * phase(slow)) / (fast - slow)
}

# Each returns the typical values, the omegas and the residual SD.
fitters <- list(
  nlme = function() {
    all <- as.formula(paste(paste(parameters, collapse = "+"), "~ 1"))
    formula <- as.formula(sprintf("DV ~ concentration(AMT, TIME, exp(cbind(%s)))", toString(parameters)))
    fit <- nlme(formula, samples, fixed = all, random = list(ID = pdDiag(all)), start = log(initial))
    c(exp(fixef(fit)), as.numeric(VarCorr(fit)[, "StdDev"]))
  },
  saemix = function() {
    structural <- function(psi, id, xidep) concentration(xidep[, 2], xidep[, 1], psi[id, , drop = FALSE])
    found <- saemix(
      saemixModel(structural, rbind(initial), transform.par = rep(1, length(initial)), verbose = FALSE),
      saemixData(samples,
        name.group = "ID", name.predictors = c("TIME", "AMT"), name.response = "DV", verbose = FALSE
      ),
      saemixControl(displayProgress = FALSE, print = FALSE, save = FALSE, save.graphs = FALSE)
    )@results
    c(found@fixed.effects, sqrt(diag(found@omega)), found@respar[1])
  }
)

started <- proc.time()[["elapsed"]]
invisible(capture.output(estimates <- suppressWarnings(suppressMessages(fitters[[peer]]()))))
figures <- c(proc.time()[["elapsed"]] - started, estimates)
keys <- c("seconds", parameters, sprintf("omega(%s)", parameters), "add(cp)")
cat("{", toString(sprintf('"%s": %.10e', keys, figures)), "}\n")
