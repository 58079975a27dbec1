# The engine decides which fits may be tested, as for proxmix compare.
ratio_test <- function(fits, labels) {
  folder <- tempfile("proxmix")
  on.exit(unlink(folder, recursive = TRUE))
  runs <- file.path(folder, seq_along(fits))
  for (k in seq_along(fits)) {
    dir.create(runs[k], recursive = TRUE)
    writeLines(fits[[k]]$json, file.path(runs[k], "result.json"), useBytes = TRUE)
    if (!is.null(fits[[k]]$predictions)) {
      writeLines(table_lines(fits[[k]]$predictions, FALSE), file.path(runs[k], "predictions.csv"), useBytes = TRUE)
    }
  }
  labelled <- function(condition) {
    text <- conditionMessage(condition)
    for (k in seq_along(fits)) text <- gsub(normalizePath(runs[k]), labels[k], text, fixed = TRUE)
    text
  }
  withCallingHandlers(
    run_engine(c("compare", normalizePath(runs), flag("out", folder))),
    proxmix_warning = function(condition) {
      caution(labelled(condition))
      invokeRestart("muffleWarning")
    },
    proxmix_error = function(condition) {
      text <- labelled(condition)
      refuse(if (grepl("its observations are not", text, fixed = TRUE)) "These fits are to different data. ", text)
    }
  )
  as.double(read_table(file.path(folder, "comparison.csv"))$p[2])
}

anova.proxmix_fit <- function(object, ...) {
  fits <- list(object, ...)
  if (length(fits) < 2 || !all(vapply(fits, inherits, TRUE, "proxmix_fit"))) refuse("Give two or more Proxmix fits.")
  kinds <- vapply(fits, function(fit) if (is.null(fit$result$likelihood)) "exact" else fit$result$likelihood, "")
  if (length(unique(kinds)) > 1) {
    refuse("These fits have different approximations of the likelihood. Give them the same likelihood argument.")
  }
  labels <- make.unique(vapply(as.list(match.call())[-1], function(each) deparse(each, nlines = 1), ""))
  rows <- do.call(rbind, lapply(fits, glance))
  table <- data.frame(npar = rows$df, AIC = rows$AIC, BIC = rows$BIC, logLik = rows$logLik, row.names = labels)
  sorted <- order(table$npar)
  table <- table[sorted, ]
  table$Chisq <- c(NA, 2 * diff(table$logLik))
  table$Df <- c(NA, diff(table$npar))
  table[["Pr(>Chisq)"]] <- c(NA, vapply(seq_along(fits)[-1], function(k) {
    pair <- sorted[k - 1:0]
    ratio_test(fits[pair], labels[pair])
  }, 0))
  heading <- "Likelihood ratio tests, where a model is a special case of the next\n"
  structure(table, heading = heading, class = c("anova", "data.frame"))
}
