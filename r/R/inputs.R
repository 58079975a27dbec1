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
  content <- charToRaw(paste0(enc2utf8(lines), "\n", collapse = ""))
  stem <- file.path(normalizePath(folder), paste0(role, "-", substr(digest::digest(lines), 1, 12)))
  # A copy that was edited stays as it is.
  repeat {
    path <- paste0(stem, ending)
    is_new <- !file.exists(path)
    if (is_new) suppressWarnings(try(writeBin(content, path), silent = TRUE))
    if (file.exists(path) && identical(readBin(path, "raw", length(content) + 1), content)) return(path)
    if (is_new) {
      unlink(path)
      refuse("The file ", path, " cannot be written whole. Free some space, or choose another folder as out.")
    }
    stem <- paste0(stem, "-2")
  }
}

model_file <- function(model, folder) {
  if (!is.character(model) || (length(model) == 1 && !grepl("\n", model))) return(existing(model, "model"))
  stored(model, folder, "model", if (any(grepl("(^|\n)\\s*\\$[A-Za-z]", model))) ".mod" else ".toml")
}

# The items are those of a control stream's $INPUT, if the table is for one.
table_flag <- function(table, role, folder, items = NULL) {
  if (is.null(table)) return(NULL)
  flag(role, if (is.data.frame(table)) {
    if (length(items) > 0) table <- in_input_order(table, items)
    stored(table_lines(table, !is.null(items)), folder, role, ".csv")
  } else {
    existing(table, role)
  })
}

input_flags <- function(model, data, covariates, folder) {
  if (is.data.frame(covariates)) covariates <- list(covariates)
  c(
    table_flag(data, "data", folder, if (is_stream(model)) input_items(model)),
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
