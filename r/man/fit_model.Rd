\name{fit_model}
\alias{fit_model}
\alias{select_covariates}
\alias{bootstrap_model}
\alias{read_fit}
\title{Fit a Mixed Model, Select Covariates, or Bootstrap}
\description{
The first three run the Proxmix commands \code{fit}, \code{select} and \code{bootstrap}. \code{read_fit} opens stored
results. The launcher is the option \code{proxmix.launcher}, or else \code{proxmix} on the \env{PATH}.
}
\usage{
fit_model(model, data = NULL, ..., covariates = NULL,
          out = tempfile("proxmix"))
select_covariates(model, data = NULL, ..., covariates = NULL,
                  out = tempfile("proxmix"))
bootstrap_model(model, data = NULL, ..., covariates = NULL,
                out = tempfile("proxmix"))
read_fit(path)
}
\arguments{
\item{model}{A model file or a NONMEM control stream, or the text of either. Paths within text must be absolute.}
\item{data}{A data frame or a file, in place of the model's own. For a control stream, the columns are those of
  \code{$INPUT}: by name if they have its names, and otherwise in its order.}
\item{...}{Options of the command. \code{ebic_gamma = 0.5} is \code{--ebic-gamma 0.5}, \code{resume = TRUE} is
  \code{--resume}, and \code{report = FALSE} is \code{--no-report}.}
\item{covariates}{A data frame with a row for each ID, or the paths of covariate files.}
\item{out}{The folder for the results, and for copies of model text and data frames. The default goes when R ends.}
\item{path}{A folder of results, or its \file{result.json}.}
}
\details{
Factors are sent as their labels, logical values as 0 and 1, date-times in UTC, and time differences in hours.

Progress comes as messages, and an interrupt stops the run. Warnings have the class \code{proxmix_warning}, and errors
\code{proxmix_error}.
}
\value{
A \code{\link{proxmix_fit}}.
}
\examples{
if (nzchar(Sys.which("proxmix"))) {
  growth <- with(nlme::Orthodont, data.frame(ID = Subject, TIME = age, DV = distance))
  fit <- fit_model('
    [model]
    equations = "y = a + b * t"
    [parameters]
    a = { init = 20 }
    b = { init = 1, random = false }
    [observations.y]
    error = "constant"', growth)
  summary(fit)
}
}
