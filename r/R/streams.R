# A control stream reads its data by position, while a data frame's columns have names.

# For each item of $INPUT, its name and any synonym, in capitals.
input_items <- function(model) {
  lines <- toupper(sub(";.*", "", iconv(readLines(model, warn = FALSE), "latin1", "ASCII", sub = "?")))
  starts <- grepl("^\\s*\\$", lines)
  inside <- c(FALSE, grepl("^\\s*\\$INP", lines[starts]))[cumsum(starts) + 1]
  text <- gsub("\\s*=\\s*", "=", paste(sub("^\\s*\\$\\w+|&\\s*$", "", lines[inside]), collapse = " "))
  strsplit(strsplit(trimws(text), "[[:space:],]+")[[1]], "=", fixed = TRUE)
}

# The columns in the order of $INPUT. They count by position, as a file's do, unless their names show another order.
in_input_order <- function(frame, items) {
  names <- toupper(names(frame))
  # A dropped date still sets the times.
  kept <- vapply(items, function(item) !any(item %in% c("DROP", "SKIP")) || any(grepl("^DAT[E1-3]$", item)), TRUE)
  named <- vapply(items, function(item) which(names %in% item)[1], 1L)
  moved <- kept & !is.na(named) & !mapply(`%in%`, names[seq_along(items)], items)
  if (!any(moved)) return(frame)
  # In "$INPUT ID TIME DROP DV", DV may well mean a column LNDV that follows one called DV.
  if (!anyNA(named[kept]) && (all(kept) || all(seq_along(frame) %in% named))) {
    arranged <- lapply(named, function(column) if (is.na(column)) rep(NA, nrow(frame)) else frame[[column]])
    return(stats::setNames(arranged, names(frame)[named]))
  }
  problem <- paste0(
    "The data frame has ", toString(names(frame)[named[moved]]), " in another place than $INPUT, which lists ",
    paste(vapply(items, paste, "", collapse = "="), collapse = " "), ". "
  )
  if (length(frame) < max(which(kept))) refuse(problem, "Give it a column for each of these.")
  caution(problem, "Its columns were taken by position.")
  frame
}
