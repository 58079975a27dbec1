# Each random effect's column is followed by that of its conditional standard deviation.
ranef.proxmix_fit <- function(object, ...) {
  unused(...)
  table <- table_of(object, "individuals")
  effects <- table[which(startsWith(names(table), "sd(")) - 1]
  names(effects) <- sub("^eta\\((.*)\\)$", "\\1", names(effects))
  rownames(effects) <- make.unique(table[[1]])
  effects
}

fitted.proxmix_fit <- function(object, level = c("individual", "population"), ...) {
  unused(...)
  # As in nlme, level 0 is the population and level 1 the subject.
  if (is.numeric(level) && length(level) == 1 && level %in% 0:1) level <- c("population", "individual")[level + 1]
  table_of(object, "predictions")[[c(individual = "IPRED", population = "PRED")[[match.arg(level)]]]]
}

residuals.proxmix_fit <- function(object, type = c("response", "iwres", "cwres", "npde"),
                                  level = c("individual", "population"), ...) {
  unused(...)
  table <- table_of(object, "predictions")
  type <- match.arg(type)
  if (type == "response") return(table$DV - fitted(object, level))
  if (!missing(level)) unused(level = level)
  table[[toupper(type)]]
}

augment.proxmix_fit <- function(x, ...) {
  unused(...)
  cbind(table_of(x, "predictions"), .fitted = fitted(x), .resid = residuals(x))
}

# Runs a command at a fit's estimates, and reads one of the tables that it writes.
at_estimates <- function(fit, command, data, covariates, options, name) {
  folder <- tempfile("proxmix")
  on.exit(unlink(folder, recursive = TRUE))
  inputs <- fit$result$run$inputs
  model <- unchanged(inputs$model)
  if (is.null(data)) data <- unchanged(inputs$data)
  own <- is.null(covariates)
  if (own) covariates <- lapply(inputs[startsWith(names(inputs), "covariates")], unchanged)
  options <- c(options, from = stored(fit$json, folder, "result", ".json"), out = folder)
  withCallingHandlers(
    run_engine(c(command, model, input_flags(model, data, covariates, folder), flags(options))),
    proxmix_warning = function(condition) {
      if (own && startsWith(conditionMessage(condition), "--covariates has no effect")) invokeRestart("muffleWarning")
    }
  )
  read_table(file.path(folder, name))
}

predict.proxmix_fit <- function(object, newdata = NULL, ..., covariates = NULL) {
  at_estimates(object, "predict", newdata, covariates, list(...), "predictions.csv")
}

simulate.proxmix_fit <- function(object, nsim = 1, seed = NULL, ..., newdata = NULL, covariates = NULL) {
  if (is.null(seed)) seed <- sample.int(1e9, 1)
  options <- list(...)
  if (!is.null(options[["replicates"]])) caution("The argument replicates had no effect. Use nsim.")
  options[["replicates"]] <- NULL
  studies <- lapply(seq_len(nsim), function(k) {
    # R's seeds have 32 bits, so no two of them share a study.
    own <- c(options, seed = seed + (k - 1) * 2^32)
    cbind(sim = k, at_estimates(object, "simulate", newdata, covariates, own, "data.csv"))
  })
  structure(do.call(rbind, studies), seed = seed)
}
