# Data frames to the engine's tables, and back.

# Digits that read back as the same number.
exact_text <- function(numbers) {
  text <- sprintf("%.15g", as.double(numbers))
  rounded <- which(suppressWarnings(as.double(text)) != numbers)
  text[rounded] <- sprintf("%.17g", numbers[rounded])
  text
}

quoted <- function(text) {
  paste0("\"", gsub("\"", "\"\"", enc2utf8(text), fixed = TRUE), "\"")
}

# A control stream's data have no quotes.
text_cells <- function(text, name, for_stream) {
  if (for_stream) {
    if (any(grepl("[,[:space:]]|^$", text))) {
      refuse("Column ", name, " has empty text, or text with a comma or a space, which a control stream ",
             "cannot read. Code it as numbers.")
    }
    return(enc2utf8(text))
  }
  lost <- unique(text[toupper(trimws(text)) %in% c(".", "NA", "NAN", "N/A", "#N/A", "<NA>", "NULL")])
  if (length(lost) > 0) {
    caution("Column ", name, " has the text ", toString(quoted(lost)), ", which is read as missing. ",
            "Rename it if it is a value.")
  }
  quoted(text)
}

cells <- function(column, name, for_stream) {
  if (!is.null(dim(column)) || (is.list(column) && !inherits(column, "POSIXt"))) {
    refuse("Column ", name, " is a matrix or a list. Give it one value in each row.")
  }
  text <- if (inherits(column, "POSIXt")) {
    format(as.POSIXct(column), "%Y-%m-%dT%H:%M:%OS3Z", tz = "UTC")
  } else if (inherits(column, "Date")) {
    format(column, "%Y-%m-%d")
  } else if (inherits(column, "difftime")) {
    exact_text(as.double(column, units = "hours"))
  } else if (is.numeric(column) || is.logical(column)) {
    exact_text(column)
  } else {
    text_cells(as.character(column), name, for_stream)
  }
  replace(text, is.na(column), ".")
}

# A control stream names its columns by position, so its table has no header.
table_lines <- function(frame, for_stream) {
  columns <- unname(Map(cells, frame, names(frame), for_stream))
  c(if (!for_stream) paste(quoted(names(frame)), collapse = ","), do.call(paste, c(columns, sep = ",")))
}

# The engine guards text that a spreadsheet would run with an apostrophe.
unguarded <- function(text) {
  sub("^'([-=+@\t\r])", "\\1", text)
}

# The columns that are named stay text.
read_table <- function(path, text = c("ID", "name", "DVID")) {
  frame <- utils::read.csv(path, colClasses = "character", check.names = FALSE, na.strings = "", encoding = "UTF-8")
  names(frame) <- unguarded(names(frame))
  frame[] <- Map(function(column, name) {
    if (name %in% text) unguarded(column) else utils::type.convert(unguarded(column), as.is = TRUE, na.strings = ".")
  }, frame, names(frame))
  frame
}
