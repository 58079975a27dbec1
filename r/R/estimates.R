# One field of every estimate, by name.
field <- function(fit, name, absent = NA_real_) {
  vapply(fit$result$estimates, function(each) if (is.null(each[[name]])) absent else each[[name]], absent)
}

coef.proxmix_fit <- function(object, ...) {
  unused(...)
  field(object, "value")
}

vcov.proxmix_fit <- function(object, ...) {
  unused(...)
  table <- table_of(object, "covariance")
  names <- names(coef(object))
  if (!identical(table[[1]], names)) refuse("covariance.csv in ", object$folder, " is of another fit. Fit again.")
  matrix(as.double(unlist(table[-1])), length(names), dimnames = list(names, names))
}

confint.proxmix_fit <- function(object, parm, level = 0.95, ...) {
  unused(...)
  if (level != 0.95) refuse("Proxmix gives only 95% intervals. For Wald intervals at any level, use confint.default().")
  limits <- cbind("2.5 %" = field(object, "lower"), "97.5 %" = field(object, "upper"))
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}

# BIC counts subjects.
logLik.proxmix_fit <- function(object, ...) {
  unused(...)
  result <- object$result
  deviance <- result$minus2LogLik$value
  structure(-deviance / 2, df = round((result$aic - deviance) / 2), nobs = result$subjects, class = "logLik")
}

nobs.proxmix_fit <- function(object, ...) {
  unused(...)
  object$result$observations
}

tidy.proxmix_fit <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  unused(...)
  limits <- confint(x, level = conf.level)
  table <- data.frame(
    term = names(coef(x)), estimate = coef(x), std.error = field(x, "se"), conf.low = limits[, 1],
    conf.high = limits[, 2], shrinkage = field(x, "shrinkage"), fixed = field(x, "fixed", FALSE),
    row.names = NULL
  )
  if (conf.int) table else table[!startsWith(names(table), "conf.")]
}

glance.proxmix_fit <- function(x, ...) {
  unused(...)
  data.frame(
    logLik = as.double(logLik(x)), AIC = x$result$aic, BIC = x$result$bic, df = attr(logLik(x), "df"),
    nobs = nobs(x), subjects = x$result$subjects, converged = x$result$converged
  )
}
