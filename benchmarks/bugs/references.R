#!/usr/bin/env Rscript
# Writes each hierarchy's reference.csv. Run it in this folder.
suppressMessages({ library(rjags); library(posterior) })
load.module("glm", quiet = TRUE)

long_run <- function(name, d, keep) {
  model <- jags.model(file.path(name, "model.bug"), d, list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1), quiet = TRUE)
  update(model, 5000, progress.bar = "none")
  as.matrix(coda.samples(model, keep, 2e5, thin = 10, progress.bar = "none"))
}

# Gibbs sampling is slow in this funnel. Given tau the model is normal, so tau is
# drawn from its marginal on a fine grid, and the rest exactly.
schools <- function(d, n = 2e4) {
  given <- function(tau) {
    w <- 1 / outer(1 / tau, d$se^2, "+")
    precision <- rowSums(w) + 1e-6
    centre <- drop(w %*% d$y) / precision
    list(precision = precision, centre = centre,
         evidence = (rowSums(log(w)) - log(precision) - drop(w %*% d$y^2) + precision * centre^2) / 2)
  }
  grid <- exp(seq(-16, 12, by = 0.001))
  weight <- exp(given(grid)$evidence + dgamma(grid, 0.001, 0.001, log = TRUE)) * grid
  tau <- sample(grid, n, replace = TRUE, prob = weight)
  mu <- with(given(tau), rnorm(n, centre, precision^-0.5))
  precision <- outer(tau, d$se^-2, "+")
  theta <- matrix(rnorm(n * d$J, outer(tau * mu, d$y / d$se^2, "+") / precision, precision^-0.5), n)
  colnames(theta) <- sprintf("theta[%d]", 1:d$J)
  cbind(theta, mu, tau)
}

from_zero <- function(names) {
  index <- suppressWarnings(as.integer(sub(".*\\[(\\d+)\\]", "\\1", names)))
  ifelse(is.na(index), names, sprintf("%s[%d]", sub("\\[.*", "", names), index - 1))
}

kept <- list(binomial = c("alpha", "b", "tau"), poisson = c("a", "mu", "effect", "trend", "tau"),
             growth = c("a", "b", "mu_a", "mu_b", "tau_a", "tau_b", "tau_y"),
             failures = c("rate", "alpha", "beta"), schools = NULL)
set.seed(1)
for (name in names(kept)) {
  d <- jsonlite::fromJSON(file.path(name, "simulated.json"))
  draws <- if (name == "schools") schools(d) else long_run(name, d, kept[[name]])
  message(name, ": least bulk ESS ", round(min(apply(draws, 2, ess_bulk))))
  figures <- t(apply(draws, 2, function(x) c(mean(x), sd(x), quantile(x, c(0.05, 0.5, 0.95)))))
  colnames(figures) <- c("mean", "sd", "q5", "median", "q95")
  write.csv(data.frame(variable = from_zero(colnames(draws)), signif(figures, 5)),
            file.path(name, "reference.csv"), row.names = FALSE, quote = FALSE)
}
