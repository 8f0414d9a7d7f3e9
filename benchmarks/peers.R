#!/usr/bin/env Rscript
# The part of scripts/posteriors that needs R.
#
#   peers.R data FOLDER DATA.json OUT.json                               the data as the peers' programs take it
#   peers.R jags FOLDER DATA.json OUT.csv PROGRAM SEED DRAWS [MODULE]    one run; prints its CPU seconds
args <- commandArgs(trailingOnly = TRUE)
folder <- args[2]
out <- args[4]
d <- jsonlite::fromJSON(args[3])

# The data of small/linear.stan and small/linear.bug. A deviation of 1e8 stands for a flat prior.
linear <- function(X, y, mean = 0, sd = 1e8, sigma_prior = "flat") {
  list(inits = list(sigma = stats::sd(y)),
       data = list(N = nrow(X), D = ncol(X), X = unname(X), y = y,
                   prior_mean = rep_len(mean, ncol(X)), prior_sd = rep_len(sd, ncol(X)),
                   sigma_prior = match(sigma_prior, c("flat", "cauchy", "normal"))))
}

# A folder's peer.R turns d into the programs' data, and may give JAGS initial values.
preparation <- file.path(folder, "peer.R")
peer <- if (file.exists(preparation)) source(preparation)$value else list(data = d)

# The time leaves out R's start and the writing of the draws, which are not JAGS's work.
run_jags <- function(program, seed, draws, module) {
  suppressMessages(library(rjags))
  if (!is.na(module)) load.module(module, quiet = TRUE)
  wanted <- sub("\\[.*", "", read.csv(file.path(folder, "reference.csv"))$variable)
  inits <- c(peer$inits, list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = seed))
  time <- system.time({
    model <- suppressWarnings(jags.model(program, peer$data, inits, n.adapt = 500, quiet = TRUE))
    update(model, 500, progress.bar = "none")
    kept <- coda.samples(model, intersect(wanted, variable.names(model)), draws, progress.bar = "none")
  })
  write.csv(as.matrix(kept), out, row.names = FALSE)
  cat("\n", sum(time[1:2]), "\n")
}

switch(args[1],
  data = jsonlite::write_json(peer$data, out, auto_unbox = TRUE, digits = NA),
  jags = run_jags(args[5], as.integer(args[6]), as.integer(args[7]), args[8]))
