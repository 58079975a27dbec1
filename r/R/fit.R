analyse <- function(command, model, data, covariates, out, options) {
  launcher()
  further <- flags(options)
  out <- path.expand(out)
  folder <- file.path(out, "input")
  model <- model_file(model, folder)
  run_engine(c(command, model, input_flags(model, data, covariates, folder), flag("out", out), further))
  load_fit(out)
}

fit_model <- function(model, data = NULL, ..., covariates = NULL, out = tempfile("proxmix")) {
  analyse("fit", model, data, covariates, out, list(...))
}

select_covariates <- function(model, data = NULL, ..., covariates = NULL, out = tempfile("proxmix")) {
  analyse("select", model, data, covariates, out, list(...))
}

bootstrap_model <- function(model, data = NULL, ..., covariates = NULL, out = tempfile("proxmix")) {
  analyse("bootstrap", model, data, covariates, out, list(...))
}

read_fit <- function(path) {
  fit <- load_fit(if (basename(path) == "result.json") dirname(path) else path)
  for (text in fit$result$warnings) caution(text)
  fit
}

# The tables are read now, since a later run may write to the same folder.
load_fit <- function(folder) {
  path <- existing(file.path(folder, "result.json"), "result")
  json <- readLines(path, warn = FALSE, encoding = "UTF-8")
  result <- jsonlite::parse_json(paste(json, collapse = "\n"))
  if (!identical(result$format, 1L)) refuse(path, " has a format that this package does not know. Update the package.")
  if (is.null(result$minus2LogLik)) refuse(path, " is not a fit of a mixed model. Read it with jsonlite.")
  table <- function(name) {
    file <- file.path(folder, paste0(name, ".csv"))
    if (file.exists(file)) read_table(file)
  }
  # predict may have put its own table in the place of the fit's.
  predictions <- table("predictions")
  if (!"IPRED" %in% names(predictions)) predictions <- NULL
  structure(
    list(
      result = result, json = json, folder = dirname(path), selected = as.character(unlist(result$selected)),
      covariance = table("covariance"), individuals = table("individuals"), predictions = predictions,
      replicates = if (!is.null(result$bootstrap)) table("replicates")
    ),
    class = "proxmix_fit"
  )
}

table_of <- function(fit, name) {
  if (is.null(fit[[name]])) refuse("There was no ", name, ".csv in ", fit$folder, ". Fit again to get it.")
  fit[[name]]
}
