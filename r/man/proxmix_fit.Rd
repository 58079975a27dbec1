\name{proxmix_fit}
\alias{proxmix_fit}
\alias{anova.proxmix_fit}
\alias{augment.proxmix_fit}
\alias{coef.proxmix_fit}
\alias{confint.proxmix_fit}
\alias{fitted.proxmix_fit}
\alias{glance.proxmix_fit}
\alias{logLik.proxmix_fit}
\alias{nobs.proxmix_fit}
\alias{plot.proxmix_fit}
\alias{predict.proxmix_fit}
\alias{print.proxmix_fit}
\alias{ranef.proxmix_fit}
\alias{residuals.proxmix_fit}
\alias{simulate.proxmix_fit}
\alias{summary.proxmix_fit}
\alias{tidy.proxmix_fit}
\alias{vcov.proxmix_fit}
\alias{augment}
\alias{glance}
\alias{ranef}
\alias{tidy}
\title{Methods for a Proxmix Fit}
\description{
A fit is a list with \code{result} (all of \file{result.json}), \code{folder}, \code{selected}, and the tables
\code{individuals}, \code{predictions} and, after a bootstrap, \code{replicates}. IDs are text.
}
\usage{
\method{print}{proxmix_fit}(x, digits = 4, ...)
\method{summary}{proxmix_fit}(object, ...)
\method{plot}{proxmix_fit}(x, ...)
\method{coef}{proxmix_fit}(object, ...)
\method{vcov}{proxmix_fit}(object, ...)
\method{confint}{proxmix_fit}(object, parm, level = 0.95, ...)
\method{logLik}{proxmix_fit}(object, ...)
\method{nobs}{proxmix_fit}(object, ...)
\method{anova}{proxmix_fit}(object, ...)
\method{ranef}{proxmix_fit}(object, ...)
\method{fitted}{proxmix_fit}(object, level = c("individual", "population"), ...)
\method{residuals}{proxmix_fit}(object, type = c("response", "iwres", "cwres", "npde"),
          level = c("individual", "population"), ...)
\method{predict}{proxmix_fit}(object, newdata = NULL, ..., covariates = NULL)
\method{simulate}{proxmix_fit}(object, nsim = 1, seed = NULL, ..., newdata = NULL, covariates = NULL)
\method{tidy}{proxmix_fit}(x, conf.int = TRUE, conf.level = 0.95, ...)
\method{glance}{proxmix_fit}(x, ...)
\method{augment}{proxmix_fit}(x, ...)
}
\arguments{
\item{x, object}{A fit.}
\item{digits}{The significant digits to print.}
\item{parm}{The names or numbers of estimates; all by default.}
\item{level}{For \code{confint}, only 0.95. For \code{fitted} and \code{residuals}, whether to use each subject's
  random effects; 0 and 1 mean what they do in \pkg{nlme}.}
\item{conf.int, conf.level}{Whether to list the intervals, and their level, which can only be 0.95.}
\item{type}{The observation less the individual prediction, or one of the weighted residuals.}
\item{newdata, covariates}{Data frames or files, in place of those of the fit.}
\item{nsim}{The number of studies to simulate.}
\item{seed}{The same seed gives the same studies, and no two seeds share one.
  By default it is drawn from R's generator.}
\item{...}{More fits for \code{anova}, graphical parameters for \code{plot}, and options of the command for
  \code{predict} and \code{simulate}. The other methods warn of any further argument.}
}
\value{
\code{coef}, \code{vcov}, \code{confint} and \code{tidy} cover every estimate, under its name in \file{result.json}.
\code{nobs} counts observations, but \code{BIC} counts subjects. \code{anova} refuses fits to different data,
and tests only those that \command{proxmix compare} would: maxima of one plain likelihood, of which one model is a special
case of the next.

\code{fitted}, \code{residuals} and \code{augment} have an entry for each observation that was fitted. \code{predict}
returns a data frame with \code{PRED} for each row with EVID 0, with the random effects at zero. \code{simulate} returns
the data with new observations, once for each value of \code{sim}. Both refuse if an input of the fit has changed.
}
