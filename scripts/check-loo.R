# Part of check-clients.sh: loo on slicer's --log-lik, against loo on the same model in Stan.
# Its argument is the folder that holds loglik.csv.
suppressPackageStartupMessages(library(loo))
work <- commandArgs(trailingOnly = TRUE)
clinics <- read.csv("examples/hierarchical/clinics.csv")

leave_one_out <- function(log_lik, chain) suppressWarnings(loo(log_lik, r_eff = relative_eff(exp(log_lik), chain_id = chain)))
rows <- read.csv(file.path(work, "loglik.csv"), check.names = FALSE)
ours <- leave_one_out(as.matrix(rows[startsWith(names(rows), "log_lik")]), rows$.chain)

code <- "
data { int N; vector[N] estimate; vector[N] se; }
parameters { real mu; real<lower=0> tau; vector[N] z; }
model { mu ~ normal(0, 10); tau ~ normal(0, 5); z ~ std_normal(); estimate ~ normal(mu + tau * z, se); }
generated quantities {
  vector[N] log_lik;
  for (i in 1:N) log_lik[i] = normal_lpdf(estimate[i] | mu + tau * z[i], se[i]);
}"
# Debian's BH package is empty, and leaves Boost's headers to the system.
if (!dir.exists(rstan::rstan_options("boost_lib"))) rstan::rstan_options(boost_lib = "/usr/include")
data <- list(N = nrow(clinics), estimate = clinics$estimate, se = clinics$se)
fit <- suppressWarnings(rstan::stan(model_code = code, data = data, iter = 11000, warmup = 1000, seed = 1, refresh = 0, control = list(adapt_delta = 0.95)))
theirs <- leave_one_out(extract_log_lik(fit), rep(1:4, each = 10000))

# Each row's estimate may differ by five of its Monte Carlo errors. loo gives none where the Pareto k is high.
difference <- ours$pointwise[, "elpd_loo"] - theirs$pointwise[, "elpd_loo"]
error <- sqrt(ours$pointwise[, "mcse_elpd_loo"]^2 + theirs$pointwise[, "mcse_elpd_loo"]^2)
elpd <- c(ours$estimates["elpd_loo", "Estimate"], theirs$estimates["elpd_loo", "Estimate"])
cat(sprintf("R       loo: elpd %.2f from slicer and %.2f from Stan; the largest row differs by %.1f Monte Carlo errors\n",
            elpd[1], elpd[2], max(abs(difference / error), na.rm = TRUE)))
stopifnot(length(difference) == nrow(clinics), all(abs(difference) < 5 * error, na.rm = TRUE), abs(diff(elpd)) < 0.3)
