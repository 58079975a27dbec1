# Runs the engine as a process. No shell sees the arguments.

launcher <- function() {
  path <- getOption("proxmix.launcher", Sys.which("proxmix"))
  if (!nzchar(path) || !file.exists(path)) {
    refuse(
      "The Proxmix launcher was not found", if (nzchar(path)) paste(" at", path), ". ",
      "Build Proxmix or unpack its archive, as docs/installing.md says. Then put the launcher's folder on the PATH, ",
      "or set options(proxmix.launcher = \"FOLDER/bin/proxmix\")."
    )
  }
  path.expand(unname(path))
}

# Windows would pass a batch file's arguments through its shell, so there Java is started as the batch file starts it.
command_line <- function(arguments) {
  path <- launcher()
  if (.Platform$OS.type == "windows" && file.exists(paste0(path, ".cmd"))) path <- paste0(path, ".cmd")
  if (!grepl("[.]cmd$", path, ignore.case = TRUE)) return(c(path, arguments))
  home <- dirname(dirname(path))
  java <- if (nzchar(Sys.getenv("JAVA_HOME"))) file.path(Sys.getenv("JAVA_HOME"), "bin", "java") else "java"
  if (!nzchar(Sys.which(java))) refuse("'", java, "' was not found. Install Java 17 or later, or set JAVA_HOME.")
  c(
    Sys.which(java)[[1]], paste0("@", home, "/bin/java.options"),
    paste0("-XX:SharedArchiveFile=", home, "/lib/classes.jsa"), paste0("-Dproxmix.unpacked=", home, "/lib/native"),
    "-Dstdout.encoding=UTF-8", scan(text = Sys.getenv("PROXMIX_JAVA_OPTS"), what = "", quiet = TRUE),
    "-cp", file.path(home, "lib", "*"), "org.proxmix.cli.Main", arguments
  )
}

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "proxmix_error"))
}

caution <- function(...) {
  warning(warningCondition(paste0(...), class = "proxmix_warning"))
}

# A method must accept any argument, but other fits' methods give a meaning to many that these do not.
unused <- function(...) {
  if (...length() == 0) return(invisible())
  given <- as.list(substitute(list(...)))[-1]
  labels <- vapply(given, function(each) deparse(each, nlines = 1), "")
  if (!is.null(names(given))) labels <- ifelse(nzchar(names(given)), names(given), labels)
  caution("The argument", if (length(labels) > 1) "s", " ", toString(labels), " had no effect. See ?proxmix_fit.")
}

# ebic_gamma = 0.5 is --ebic-gamma=0.5, resume = TRUE is --resume, and report = FALSE is --no-report.
flags <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    refuse("Every further argument needs a name, as in seed = 7.")
  }
  unlist(Map(flag, gsub("_", "-", names(options)), options), use.names = FALSE)
}

switch_flag <- function(name, value) {
  if (name %in% c("report", "polish")) return(if (!value) paste0("--no-", name))
  if (value) paste0("--", name)
}

flag <- function(name, value) {
  if (is.null(value)) return(NULL)
  if (isTRUE(value) || isFALSE(value)) return(switch_flag(name, value))
  if (name == "search") return(paste0("--search=", value))
  paste0("--", name, "=", paste(if (is.numeric(value)) exact_text(value) else value, collapse = ","))
}

# An interrupt ends the process too. Status 3 means that results were written, with a warning.
run_engine <- function(arguments) {
  failed <- FALSE
  show_progress <- function(line, process) {
    failed <<- failed || startsWith(line, "error: ")
    if (!failed && !startsWith(line, "warning: ")) message(line)
  }
  words <- command_line(arguments)
  done <- processx::run(
    words[1], words[-1], encoding = "UTF-8",
    error_on_status = FALSE, stderr_line_callback = show_progress, cleanup_tree = TRUE
  )
  lines <- strsplit(done$stderr, "\r?\n")[[1]]
  for (line in lines[startsWith(lines, "warning: ")]) caution(sub("^warning: ", "", line))
  if (!done$status %in% c(0, 3)) {
    cause <- lines[cumsum(startsWith(lines, "error: ")) > 0]
    if (length(cause) == 0) cause <- c(paste0("Proxmix ended with status ", done$status, "."), lines)
    refuse(sub("^error: ", "", paste(cause, collapse = "\n")))
  }
}
