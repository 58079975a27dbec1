skip_if(Sys.which("proxmix") == "" && Sys.getenv("PROXMIX_NEEDS_LAUNCHER") == "", "no launcher")

growth <- with(nlme::Orthodont, data.frame(ID = Subject, TIME = age, DV = distance, SEX = Sex, BOY = Sex == "Male"))
line <- function(effects = "") {
  paste0("[model]\nequations = 'y = a + b * t'\n[parameters]\n",
         "a = { init = 20, distribution = 'normal', effects = [", effects, "] }\n",
         "b = { init = 1, distribution = 'normal', random = false }\n[observations.y]\nerror = 'constant'")
}
plain <- fit_model(line(), growth, report = FALSE)
exact <- nlme::lme(DV ~ TIME, growth, ~ 1 | ID, method = "ML")

test_that("a linear model has the estimates, likelihood and random effects of lme", {
  expect_equal(unname(coef(plain)[c("a", "b", "add(y)")]), unname(c(nlme::fixef(exact), exact$sigma)), tolerance = 1e-3)
  expect_equal(AIC(plain), AIC(exact), tolerance = 1e-5)
  expect_equal(BIC(plain), -2 * c(logLik(exact)) + 4 * log(27), tolerance = 1e-5)
  expect_equal(unname(vcov(plain)[c("a", "b"), c("a", "b")]), unname(vcov(exact)), tolerance = 0.01)
  expect_equal(ranef(plain)[rownames(ranef(exact)), "a"], ranef(exact)[[1]], tolerance = 0.01)
  expect_equal(residuals(plain), as.vector(residuals(exact)), tolerance = 0.01)
  expect_equal(fitted(plain, "population"), as.vector(fitted(exact, level = 0)), tolerance = 1e-3)
  expect_equal(nobs(plain), 108)
  expect_identical(rownames(confint(plain)), names(coef(plain)))
  expect_identical(tidy(plain)$std.error, unname(summary(plain)$coefficients[, "Std. Error"]))
  expect_identical(augment(plain)$.fitted, fitted(plain))
  expect_identical(read_fit(plain$folder), plain)
  expect_output(print(plain), "27 subjects")
  expect_output(print(summary(plain)), "omega\\(a\\)")
  grDevices::pdf(NULL)
  expect_silent(plot(plain))
  grDevices::dev.off()
})

test_that("anova has the likelihood ratio of lme, and refuses other data", {
  wider <- fit_model(line("'SEX'"), growth[1:4], report = FALSE)
  ratio <- 2 * c(logLik(nlme::lme(DV ~ TIME + SEX, growth, ~ 1 | ID, method = "ML")) - logLik(exact))
  expect_equal(anova(wider, plain)["wider", "Pr(>Chisq)"], pchisq(ratio, 1, lower.tail = FALSE), tolerance = 0.01)
  expect_error(anova(plain, fit_model(line(), transform(growth, DV = DV + 1))), "different data")
})

test_that("anova tests only nested maxima of one plain likelihood", {
  p <- function(table) table[["Pr(>Chisq)"]][2]
  evaluated <- fit_model(line("'SEX'"), growth, evaluate = TRUE, report = FALSE)
  expect_warning(expect_identical(p(anova(plain, evaluated)), NA_real_), "^evaluated was only evaluated")
  curved <- fit_model(sub("b * t", "b * log(t)", line("'SEX'"), fixed = TRUE), growth, report = FALSE)
  expect_warning(expect_identical(p(anova(plain, curved)), NA_real_), "plain and curved are not tested")
})

test_that("an argument is used, or named", {
  expect_equal(residuals(plain, level = "population"), as.vector(residuals(exact, level = 0)), tolerance = 0.01)
  expect_identical(fitted(plain, level = 0), fitted(plain, "population"))
  expect_false("conf.low" %in% names(tidy(plain, conf.int = FALSE)))
  expect_error(tidy(plain, conf.level = 0.5), "only 95%")
  expect_warning(residuals(plain, "cwres", level = "population"), "argument level had no effect")
  for (method in c(coef, vcov, confint, logLik, nobs, glance, tidy, ranef, fitted, residuals, augment, summary)) {
    expect_warning(method(plain, newdata = growth), "argument newdata had no effect")
  }
  expect_warning(predict(plain, seed = 3), "--seed has no effect")
})

test_that("no two seeds share a study", {
  studies <- function(seed) with(simulate(plain, 2, seed = seed), unname(split(DV, sim)))
  expect_length(unique(c(studies(1), studies(2))), 4)
})

test_that("a stream's columns count by name where their names are its items", {
  items <- list("ID", "TIME", c("NOTE", "DROP"), c("DV", "CONC"))
  arranged <- in_input_order(data.frame(conc = 3, ID = 1, TIME = 2), items)
  expect_identical(table_lines(arranged, TRUE), "1,2,.,3")
  logged <- data.frame(ID = 1, TIME = 2, DV = 3, LNDV = 1.1)
  expect_warning(expect_identical(in_input_order(logged, items), logged), "by position")
  expect_error(in_input_order(data.frame(ID = 1, DV = 3), items), "DV in another place")
  file <- tempfile()
  writeLines(c("$PROB", " $INPT id,TIME ; $INPUT no", "NOTE = DROP", "$DATA x", "$INPUT DV=CONC"), file)
  expect_identical(input_items(file), items)
})

test_that("a stored input that was edited is kept", {
  folder <- tempfile()
  first <- stored("a,b", folder, "data", ".csv")
  expect_identical(stored("a,b", folder, "data", ".csv"), first)
  writeLines("edited", first)
  expect_identical(readLines(stored("a,b", folder, "data", ".csv")), "a,b")
  expect_identical(readLines(first), "edited")
})

test_that("predictions and simulations use the estimates", {
  new <- data.frame(ID = 1, TIME = c(0, 1.234, 100), DV = NA)
  expect_equal(predict(plain, new)$PRED, coef(plain)[["a"]] + coef(plain)[["b"]] * new$TIME)
  drawn <- simulate(plain, 2, seed = 1, newdata = data.frame(ID = 1:2000, TIME = 0, DV = 0))
  expect_equal(as.vector(table(drawn$sim)), c(2000, 2000))
  # The variance of 4,000 draws has a relative error of 2.2%.
  expect_equal(var(drawn$DV), sum(coef(plain)[c("omega(a)", "add(y)")]^2), tolerance = 0.1)
})

test_that("a selection finds a covariate from a second table, and predicts with it", {
  subjects <- unique(growth[c("ID", "BOY")])
  expect_warning(
    chosen <- select_covariates(line(), growth[1:3], covariates = subjects, parameters = "a", report = FALSE),
    "optimistic"
  )
  expect_match(chosen$selected, "a~BOY")
  expect_equal(predict(chosen)$PRED, fitted(chosen, "population"))
})

test_that("a bootstrap keeps its replicates", {
  expect_equal(nrow(suppressWarnings(bootstrap_model(line(), growth, replicates = 10))$replicates), 10)
})

test_that("awkward text, missing values and date-times survive", {
  ids <- c("007", "7b", "=1+1", "Zo\u00eb", "a,\"b\"", "$(x) 'y'", paste0("s", 1:21))
  odd <- data.frame(
    ID = rep(ids, each = 4), TIME = as.POSIXct("2024-03-30 20:00", tz = "Europe/Zurich") + 3600 * growth$TIME,
    DV = replace(growth$DV, 2, NA), "a note, (b)" = factor("x y"), check.names = FALSE
  )
  expect_warning(fit <- fit_model(line(), odd, out = file.path(tempfile(), "a folder; with $x")), "read as hours")
  expect_identical(rownames(ranef(fit)), ids)
  expect_equal(augment(fit)$TIME, growth$TIME[-2] - 8)
  expect_identical(augment(fit)$DV, growth$DV[-2])
})

test_that("a control stream takes a data frame", {
  stream <- c(
    "$PROBLEM growth", "$INPUT ID TIME DV", "$DATA none.csv", "$PRED", "Y = THETA(1) + ETA(1) + THETA(2)*TIME + EPS(1)",
    "$THETA 20 1", "$OMEGA 1", "$SIGMA 1", "$ESTIMATION METHOD=1"
  )
  numbered <- transform(growth[1:3], ID = rep(1:27, each = 4))
  fit <- fit_model(stream, numbered)
  expect_equal(AIC(fit), AIC(exact), tolerance = 1e-5)
  expect_named(ranef(fit), "ETA1")
  expect_equal(predict(fit)$PRED, fitted(fit, "population"))
  expect_equal(predict(fit, numbered[3:1])$PRED, fitted(fit, "population"))
  expect_equal(nrow(simulate(fit, seed = 1)), 108)
  expect_error(fit_model(stream, transform(numbered, ID = paste("no.", ID))), "Column ID")
})

test_that("the engine's errors and warnings become conditions", {
  expect_error(fit_model(line("'HEIGHT'"), growth), "HEIGHT", class = "proxmix_error")
  expect_error(fit_model(line(), growth, sed = 1), "sed", class = "proxmix_error")
  expect_error(fit_model("absent.toml"), "no model file absent.toml")
  expect_warning(fit_model(line(), growth, kernels = "compiled", backend = "java"), class = "proxmix_warning")
  before <- options(proxmix.launcher = "absent")
  expect_error(fit_model(line(), growth), "proxmix.launcher")
  options(before)
})

test_that("a model that has changed since the fit is not used", {
  file <- tempfile(fileext = ".toml")
  writeLines(line(), file)
  fit <- fit_model(file, growth, report = FALSE)
  writeLines(sub("+ b", "- b", line(), fixed = TRUE), file)
  expect_error(predict(fit), "has changed")
})

test_that("with the Windows launcher, no shell sees the arguments", {
  batch <- Sys.getenv("PROXMIX_BATCH_LAUNCHER")
  skip_if(batch == "", "no unpacked archive")
  before <- options(proxmix.launcher = batch)
  on.exit(options(before))
  data <- growth
  data[["A & %B%"]] <- data$SEX
  fit <- fit_model(line(), data, stratify = "A & %B%")
  expect_equal(coef(fit), coef(plain))
  expect_true("A & %B% = Male" %in% read.csv(file.path(fit$folder, "vpc-detail.csv"))$stratum)
})
