heading <- function(fit) {
  facts <- glance(fit)
  sprintf(
    "Proxmix fit: %d subjects, %d observations, %s\n-2 log-likelihood %.2f, AIC %.2f, BIC %.2f\n%s\n",
    facts$subjects, facts$nobs, if (facts$converged) "converged" else "NOT CONVERGED",
    -2 * facts$logLik, facts$AIC, facts$BIC,
    if (length(fit$selected) > 0) paste0("Selected: ", toString(fit$selected), "\n") else ""
  )
}

print.proxmix_fit <- function(x, digits = 4, ...) {
  unused(...)
  cat(heading(x))
  print(coef(x), digits = digits)
  if (length(x$result$warnings) > 0) cat("\nThere are warnings; see summary().\n")
  invisible(x)
}

summary.proxmix_fit <- function(object, ...) {
  unused(...)
  coefficients <- cbind(
    Estimate = coef(object), "Std. Error" = field(object, "se"), confint(object),
    Shrinkage = field(object, "shrinkage")
  )
  structure(list(fit = object, coefficients = coefficients), class = "summary.proxmix_fit")
}

print.summary.proxmix_fit <- function(x, digits = 4, ...) {
  unused(...)
  cat(heading(x$fit))
  print(x$coefficients, digits = digits, na.print = "")
  for (text in x$fit$result$warnings) writeLines(c("", strwrap(paste("Warning:", text))))
  cat("\nAll results are in ", x$fit$folder, "\n", sep = "")
  invisible(x)
}

plot.proxmix_fit <- function(x, ...) {
  table <- table_of(x, "predictions")
  before <- graphics::par(mfrow = c(2, 2))
  on.exit(graphics::par(before))
  panel <- function(across, up, slope) {
    if (!any(is.finite(table[[across]] + table[[up]]))) return(graphics::plot.new())
    plot(table[[across]], table[[up]], xlab = across, ylab = up, ...)
    graphics::abline(0, slope, col = "grey")
  }
  panel("PRED", "DV", 1)
  panel("IPRED", "DV", 1)
  panel("TIME", "NPDE", 0)
  panel("PRED", "NPDE", 0)
  invisible(x)
}
