# Each random effect's column is followed by that of its conditional standard deviation.
ranef.proxmix_fit <- function(object, ...) {
  table <- table_of(object, "individuals")
  effects <- table[which(startsWith(names(table), "sd(")) - 1]
  names(effects) <- sub("^eta\\((.*)\\)$", "\\1", names(effects))
  rownames(effects) <- make.unique(table[[1]])
  effects
}

fitted.proxmix_fit <- function(object, level = c("individual", "population"), ...) {
  table_of(object, "predictions")[[c(individual = "IPRED", population = "PRED")[[match.arg(level)]]]]
}

residuals.proxmix_fit <- function(object, type = c("response", "iwres", "cwres", "npde"), ...) {
  table <- table_of(object, "predictions")
  type <- match.arg(type)
  if (type == "response") table$DV - table$IPRED else table[[toupper(type)]]
}

augment.proxmix_fit <- function(x, ...) {
  cbind(table_of(x, "predictions"), .fitted = fitted(x), .resid = residuals(x))
}

# Runs a command at a fit's estimates, and reads one of the tables that it writes.
at_estimates <- function(fit, command, data, covariates, options, name) {
  folder <- tempfile("proxmix")
  on.exit(unlink(folder, recursive = TRUE))
  inputs <- fit$result$run$inputs
  model <- unchanged(inputs$model)
  if (is.null(data)) data <- unchanged(inputs$data)
  if (is.null(covariates)) covariates <- lapply(inputs[startsWith(names(inputs), "covariates")], unchanged)
  options <- c(options, from = stored(fit$json, folder, "result", ".json"), out = folder)
  run_engine(c(command, model, input_flags(model, data, covariates, folder), flags(options)))
  read_table(file.path(folder, name))
}

predict.proxmix_fit <- function(object, newdata = NULL, ..., covariates = NULL) {
  at_estimates(object, "predict", newdata, covariates, list(...), "predictions.csv")
}

simulate.proxmix_fit <- function(object, nsim = 1, seed = NULL, ..., newdata = NULL, covariates = NULL) {
  if (is.null(seed)) seed <- sample.int(1e9, 1)
  studies <- lapply(seq_len(nsim), function(k) {
    cbind(sim = k, at_estimates(object, "simulate", newdata, covariates, list(..., seed = seed + k - 1), "data.csv"))
  })
  structure(do.call(rbind, studies), seed = seed)
}
