#!/usr/bin/env Rscript
# Writes each hierarchy's simulated.json. Run it in this folder.
# The designs follow the classic BUGS examples Seeds, Epil, Rats, Schools and Pump.
designs <- list(
  binomial = function(N = 21) {
    x1 <- rep(0:1, c(11, 10))
    x2 <- rep_len(0:1, N)
    n <- sample(5:80, N, replace = TRUE)
    p <- plogis(-0.5 + 0.1 * x1 + 1.3 * x2 - 0.8 * x1 * x2 + rnorm(N, 0, 0.4))
    list(N = N, x1 = x1, x2 = x2, n = n, r = rbinom(N, n, p))
  },
  poisson = function(J = 59, visits = 4) {
    treated <- rep_len(0:1, J)
    level <- rnorm(J, 1.7 - 0.3 * treated, 0.6)
    patient <- rep(1:J, each = visits)
    time <- rep(1:visits - mean(1:visits), J)
    list(N = J * visits, J = J, treated = treated, patient = patient, time = time,
         y = rpois(J * visits, exp(level[patient] - 0.06 * time)))
  },
  growth = function(J = 30, days = c(8, 15, 22, 29, 36)) {
    animal <- rep(1:J, each = length(days))
    x <- rep(days - mean(days), J)
    weight <- rnorm(J, 240, 14)[animal] + rnorm(J, 6, 0.5)[animal] * x
    list(N = length(x), J = J, animal = animal, x = x, y = round(rnorm(length(x), weight, 6)))
  },
  schools = function(J = 8) {
    se <- sample(9:18, J, replace = TRUE)
    list(J = J, se = se, y = round(rnorm(J, rnorm(J, 8, 6), se)))
  },
  failures = function(N = 10) {
    hours <- round(exp(runif(N, 0, 5)), 1)
    list(N = N, hours = hours, y = rpois(N, rgamma(N, 0.7, 0.9) * hours))
  })

for (name in names(designs)) {
  set.seed(1)
  jsonlite::write_json(designs[[name]](), file.path(name, "simulated.json"), auto_unbox = TRUE)
}
