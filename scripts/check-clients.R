# The R half of check-clients.sh. Its argument is the folder of recorded runs.
suppressPackageStartupMessages(library(posterior))
tolerance <- 1e-6
paths <- Sys.glob(file.path(commandArgs(trailingOnly = TRUE), "*.draws.csv"))
stopifnot(length(paths) > 0)

for (path in paths) {
  table <- read.csv(path, check.names = FALSE)
  stopifnot(all(sapply(table, is.numeric)), is.integer(table$.chain), is.integer(table$.iteration))
  draws <- as_draws_df(table)
  stopifnot(nchains(draws) == max(table$.chain), niterations(draws) == max(table$.iteration))

  theirs <- suppressWarnings(summarise_draws(draws, "mean", "sd", "quantile2", "median", "mcse_mean", "ess_bulk", "ess_tail", "rhat"))
  ours <- read.csv(sub("draws.csv$", "summary-of-csv", path))
  stopifnot(identical(ours$variable, theirs$variable))
  got <- as.matrix(ours[-1])
  want <- sapply(colnames(got), function(column) as.numeric(theirs[[column]]))
  difference <- ifelse(got == want, 0, abs(got / want - 1))
  worst <- max(difference, na.rm = TRUE)
  if (any(is.na(got) != is.na(want)) || any(is.na(difference) != is.na(want)) || worst > tolerance) {
    print(ours)
    print(as.data.frame(theirs))
    stop(basename(path), ": slicer summary differs from posterior")
  }
  cat(sprintf("R       %-22s largest relative difference from posterior %.1e\n", basename(path), worst))
}
