# Reference standard errors from R's survey package, with the simulated inputs that gave them.
# The two-phase weights and the composite rate are worked case by case from the printed formulas.
# From the project's root: Rscript tests/references/variance.R
suppressMessages(library(survey))
set.seed(20010401)

n <- 480
unit <- rep(1:12, c(30, 50, 40, 35, 45, 40, 40, 25, 55, 40, 45, 35))
cases <- data.frame(
  stratum = rep(c("a", "b", "c"), 3:5)[unit],
  psu = c(1:3, 1:4, 1:5)[unit],
  weight = round(runif(n, 5, 20), 2),
  sex = sample(c("F", "M"), n, TRUE),
  region = sample(c("east", "north", "west"), n, TRUE, c(0.5, 0.3, 0.2)),
  easy = rbinom(n, 1, 0.45),
  income = round(rlnorm(n, 3 + rnorm(12, 0, 0.2)[unit], 0.5), 1),
  rooms = rpois(n, 3) + 1,
  smokes = rbinom(n, 1, plogis(-1 + rnorm(12, 0, 0.5)[unit]))
)
cases$region[unit == 2 & cases$region == "west"] <- "east"
cases$income[sample(n, 25)] <- NA
first <- rbinom(n, 1, 0.4 + 0.1 * (cases$sex == "F")) == 1
cases$nrfu_probability <- ifelse(first, NA, ifelse(cases$easy == 1, 0.7, 0.45))
selected <- !first & runif(n) < cases$nrfu_probability
cases$nrfu <- ifelse(first, "", ifelse(selected, "selected", "not_selected"))
answered <- first | (selected & runif(n) < 0.35 + 0.2 * cases$easy)
cases$disposition <- ifelse(answered, ifelse(runif(n) < 0.06, "ineligible", "responded"), "refused")
controls <- list(sex = list(F = 3100, M = 2900), region = list(east = 2900, north = 1900, west = 1200))
margins <- c("(Intercept)" = 6000, sexM = 2900, regionnorth = 1900, regionwest = 1200)

design <- svydesign(~psu, strata = ~stratum, weights = ~weight, data = cases, nest = TRUE)
jackknife <- as.svrepdesign(design, type = "JKn", compress = FALSE, mse = TRUE)
both <- function(fit) list(estimate = as.numeric(coef(fit)), se = as.numeric(SE(fit)))
statistics <- function(design) {
  by_region <- svyby(~smokes, ~region, design, svymean, covmat = TRUE)
  list(
    mean = both(svymean(~income, design, na.rm = TRUE)),
    total = both(svytotal(~income, design, na.rm = TRUE)),
    proportion = both(svymean(~ factor(easy), design)),
    ratio = both(svyratio(~income, ~rooms, design, na.rm = TRUE)),
    domains = both(by_region),
    domain_totals = both(svyby(~rooms, ~region, design, svytotal)),
    differences = both(svycontrast(by_region, list(c(1, -1, 0), c(1, 0, -1), c(0, 1, -1))))
  )
}
calibrated <- function(...) calibrate(jackknife, ~ sex + region, margins, epsilon = 1e-12, maxit = 500, compress = FALSE, ...)
effect <- function(fit) as.numeric(deff(fit))

# Each column is the full sample or a replicate.
factors <- cbind(1, as.matrix(weights(jackknife, "replication")))
with_errors <- function(of_factor) {
  found <- matrix(apply(factors, 2, of_factor), ncol = ncol(factors))
  list(estimate = found[, 1], se = sqrt(as.numeric((found[, -1] - found[, 1])^2 %*% jackknife$rscales)))
}
two_phase <- function(w) {
  expanded <- ifelse(selected, w / cases$nrfu_probability, 0)
  ifelse(first, w, expanded * sum(w[!first]) / sum(expanded))
}
# Newton's method on sum(x w a(t)) = totals, where t = x'lambda / eta.
solve_factors <- function(x, w, totals, a = exp, slope = exp, eta = 1) {
  lambda <- rep(0, ncol(x))
  for (step in 1:60) {
    t <- as.numeric(x %*% lambda) / eta
    lambda <- lambda + MASS::ginv(crossprod(x, x * w * slope(t) / eta)) %*% (totals - colSums(x * w * a(t)))
  }
  stopifnot(max(abs(totals - colSums(x * w * a(t)))) < 1e-7)
  a(t)
}
x <- model.matrix(~ sex + region, cases)
responded <- cases$disposition == "responded"
eligible <- cases$disposition != "ineligible"
raked <- function(w, x, totals) w * solve_factors(x, w, totals)

# Both phases; Phase 1 calibrated to them on smoking; their composite by 1 / UWE; and their dual-frame mix.
weight_sets <- function(f) {
  base <- cases$weight * f
  frame <- colSums(x * base * eligible)
  w <- two_phase(base) * eligible
  rate <- ave(w * selected * responded, cases$easy, FUN = sum) / ave(w * selected, cases$easy, FUN = sum)
  w2 <- raked(ifelse(selected, w / rate, w) * responded, x, frame)
  w1 <- raked(base * first * responded, x, frame)
  with_item <- cbind(x, cases$smokes)
  w12 <- raked(w1, with_item, colSums(with_item * w2))
  shared <- first & responded & f > 0
  uwe <- function(w) sum(f[shared]) * sum(w[shared]^2 / f[shared]) / sum(w[shared])^2
  alpha <- uwe(w2) / (uwe(w12) + uwe(w2))
  eta <- uwe(w2) / (uwe(w1) + uwe(w2))
  stacked <- rbind(cbind(x, 0 * x, cases$smokes), cbind(0 * x, x, -cases$smokes))
  a <- solve_factors(stacked, c(w1, w2), c(frame, frame, 0), eta = rep(c(eta, 1 - eta), each = n))
  dual <- eta * w1 * a[1:n] + (1 - eta) * w2 * a[-(1:n)]
  means <- colSums(cbind(w2, alpha * w12 + (1 - alpha) * w2, dual) * cases$rooms) / sum(w2)
  c(means, means[1] - means[2])
}

# Appendix A of Singh, Iannacchione, Chen and Dever. The domains are all cases, each sex and each region.
domains <- cbind(1, model.matrix(~ 0 + sex, cases), model.matrix(~ 0 + region, cases))
composite_rates <- function(f) {
  d_a <- cases$weight * f
  d_b <- two_phase(d_a)
  w_a <- raked(d_a * 6000 / sum(d_a), x, margins)
  w_b <- raked(d_b * 6000 / sum(d_b), x, margins)
  predictors <- model.matrix(~ easy + sex, cases)
  a <- solve_factors(
    predictors, w_b * (selected & answered), colSums(predictors * (w_a - w_b * first)), function(t) 1 + exp(t)
  )
  u <- ifelse(first | selected, answered, 1 / a)
  rate <- function(w, y, base = 1) colSums(domains * w * y) / colSums(domains * w * base)
  stacked <- rbind(cbind(x, 0 * x, domains * u), cbind(0 * x, x, -domains * u))
  dual <- function(eta) {
    (c(w_a, w_b) * solve_factors(stacked, c(w_a, w_b), c(margins, margins, rep(0, 6)), eta = rep(c(eta, 1 - eta), each = n)))
  }
  c(
    rate(d_a, first), rate(d_b * selected, answered), rate(d_b, answered), rate(w_a, u), rate(w_b, answered),
    rate(dual(0.2)[1:n], u), rate(dual(0.8)[1:n], u), rate(dual(0.8)[-(1:n)], responded, eligible)
  )
}
rates <- with_errors(composite_rates)
names_of_rates <- c("initial", "follow_up", "double_sampling", "imputed", "poststratified", "0.2", "0.8", "0.8 eligible")
# Each rate of F less M, east less north, east less west, and north less west.
differences <- with_errors(function(f) {
  found <- matrix(composite_rates(f), 6)
  found[c(2, 4, 4, 5), ] - found[c(3, 5, 6, 6), ]
})
differences$p_value <- 2 * pt(-abs(differences$estimate / differences$se), degf(design))

lonely <- subset(cases, stratum != "a" | psu == 1)
options(survey.lonely.psu = "remove")
jsonlite::write_json(list(
  versions = list(R = as.character(getRversion()), survey = as.character(packageVersion("survey"))),
  cases = as.list(cases),
  controls = controls,
  taylor = statistics(design),
  jackknife = statistics(jackknife),
  raked = statistics(calibrated(calfun = "raking")),
  bounded = statistics(calibrated(calfun = "logit", bounds = c(0.5, 1.6))),
  elements = statistics(svydesign(~1, strata = ~stratum, weights = ~weight, data = cases)),
  lone_psu_removed = both(svytotal(~rooms, svydesign(~psu, strata = ~stratum, weights = ~weight, data = lonely, nest = TRUE))),
  logit_interval = as.numeric(confint(svyciprop(~smokes, design, method = "xlogit"))),
  design_effects = list(
    mean = effect(svymean(~rooms, design, deff = "replace")),
    total = effect(svytotal(~rooms, design, deff = "replace")),
    domain = effect(svymean(~rooms, subset(design, sex == "F"), deff = "replace"))
  ),
  weight_sets = with_errors(weight_sets),
  composite_rates = setNames(lapply(seq_along(names_of_rates), function(at) lapply(rates, `[`, at * 6 - 5:0)), names_of_rates),
  rate_differences = setNames(lapply(seq_along(names_of_rates), function(at) lapply(differences, `[`, at * 4 - 3:0)), names_of_rates)
), "tests/references/variance.json", auto_unbox = TRUE, digits = NA, na = "null")
