# The files that a run reads.

is_stream <- function(model) {
  any(grepl("^\\s*\\$[A-Za-z]", readLines(model, warn = FALSE), useBytes = TRUE))
}

existing <- function(path, role) {
  if (!is.character(path) || length(path) != 1 || !file.exists(path)) {
    refuse("There is no ", role, " file ", toString(utils::head(path, 1)), ". Check the path, and getwd().")
  }
  normalizePath(path)
}

# A name from the content keeps the inputs of an earlier run in the same folder.
stored <- function(lines, folder, role, ending) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  if (!dir.exists(folder)) refuse("The folder ", folder, " cannot be made. Choose another as out.")
  path <- file.path(normalizePath(folder), paste0(role, "-", substr(digest::digest(lines), 1, 12), ending))
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
  path
}

model_file <- function(model, folder) {
  if (!is.character(model) || (length(model) == 1 && !grepl("\n", model))) return(existing(model, "model"))
  stored(model, folder, "model", if (any(grepl("(^|\n)\\s*\\$[A-Za-z]", model))) ".mod" else ".toml")
}

table_flag <- function(table, role, folder, for_stream = FALSE) {
  if (is.null(table)) return(NULL)
  flag(role, if (is.data.frame(table)) {
    stored(table_lines(table, for_stream), folder, role, ".csv")
  } else {
    existing(table, role)
  })
}

input_flags <- function(model, data, covariates, folder) {
  if (is.data.frame(covariates)) covariates <- list(covariates)
  c(
    table_flag(data, "data", folder, is_stream(model)),
    unlist(lapply(covariates, table_flag, "covariates", folder), use.names = FALSE)
  )
}

# One of a fit's input files, provided that it is as it was.
unchanged <- function(input) {
  if (is.null(input$path) || !file.exists(input$path)) {
    refuse("The fit's input ", input$path, " is not there. Go to the folder in which it ran, ",
           "or fit again with a lasting folder as out.")
  }
  if (digest::digest(file = input$path, algo = "sha256") != input$sha256) {
    refuse("The file ", input$path, " has changed since the fit. Restore it, or fit again.")
  }
  normalizePath(input$path)
}
