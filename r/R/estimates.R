# One field of every estimate, by name.
field <- function(fit, name, absent = NA_real_) {
  vapply(fit$result$estimates, function(each) if (is.null(each[[name]])) absent else each[[name]], absent)
}

coef.proxmix_fit <- function(object, ...) {
  field(object, "value")
}

vcov.proxmix_fit <- function(object, ...) {
  table <- table_of(object, "covariance")
  names <- names(coef(object))
  if (!identical(table[[1]], names)) refuse("covariance.csv in ", object$folder, " is of another fit. Fit again.")
  matrix(as.double(unlist(table[-1])), length(names), dimnames = list(names, names))
}

confint.proxmix_fit <- function(object, parm, level = 0.95, ...) {
  if (level != 0.95) refuse("Proxmix gives only 95% intervals. For Wald intervals at any level, use confint.default().")
  limits <- cbind("2.5 %" = field(object, "lower"), "97.5 %" = field(object, "upper"))
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}

# BIC counts subjects.
logLik.proxmix_fit <- function(object, ...) {
  result <- object$result
  deviance <- result$minus2LogLik$value
  structure(-deviance / 2, df = round((result$aic - deviance) / 2), nobs = result$subjects, class = "logLik")
}

nobs.proxmix_fit <- function(object, ...) {
  object$result$observations
}

anova.proxmix_fit <- function(object, ...) {
  fits <- list(object, ...)
  if (length(fits) < 2 || !all(vapply(fits, inherits, TRUE, "proxmix_fit"))) refuse("Give two or more Proxmix fits.")
  differ <- function(fact) length(unique(lapply(fits, fact))) > 1
  if (differ(function(fit) list(table_of(fit, "predictions")[c("ID", "TIME", "DV")], nobs(fit)))) {
    refuse("These fits are to different data, so their likelihoods do not compare. Fit them to the same rows.")
  }
  if (differ(function(fit) if (is.null(fit$result$likelihood)) "exact" else fit$result$likelihood)) {
    refuse("These fits have different approximations of the likelihood. Give them the same likelihood argument.")
  }
  rows <- do.call(rbind, lapply(fits, glance))
  if (!all(rows$converged)) caution("Some of these fits did not converge, so the tests may mislead.")
  table <- data.frame(npar = rows$df, AIC = rows$AIC, BIC = rows$BIC, logLik = rows$logLik)
  labels <- vapply(as.list(match.call())[-1], function(each) deparse(each, nlines = 1), "")
  rownames(table) <- make.unique(labels)
  table <- table[order(table$npar), ]
  table$Chisq <- c(NA, 2 * diff(table$logLik))
  table$Df <- c(NA, diff(table$npar))
  table[["Pr(>Chisq)"]] <- ifelse(table$Df > 0, stats::pchisq(table$Chisq, table$Df, lower.tail = FALSE), NA)
  structure(table, heading = "Likelihood ratio tests, for nested models\n", class = c("anova", "data.frame"))
}

tidy.proxmix_fit <- function(x, ...) {
  data.frame(
    term = names(coef(x)), estimate = coef(x), std.error = field(x, "se"), conf.low = field(x, "lower"),
    conf.high = field(x, "upper"), shrinkage = field(x, "shrinkage"), fixed = field(x, "fixed", FALSE),
    row.names = NULL
  )
}

glance.proxmix_fit <- function(x, ...) {
  data.frame(
    logLik = as.double(logLik(x)), AIC = x$result$aic, BIC = x$result$bic, df = attr(logLik(x), "df"),
    nobs = nobs(x), subjects = x$result$subjects, converged = x$result$converged
  )
}
