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

# Element (i, j) of each matrix has mean 10 i + j.
rvars <- as_draws_rvars(read.csv(grep("stan-names", paths, value = TRUE), check.names = FALSE))
want <- list(M = outer(c(10, 20), 1:3, "+"), cell = outer(c(10, 20, 30), 1:2, "+"), v = array(21:23))
stopifnot(setequal(names(rvars), names(want)), nchains(rvars) == 4)
for (name in names(want)) {
  stopifnot(identical(dim(rvars[[name]]), dim(want[[name]])), max(abs(c(mean(rvars[[name]])) - c(want[[name]]))) < 0.1)
  cat(sprintf("R       rvar %-17s %s, with every element in its place\n", name, paste(dim(rvars[[name]]), collapse = " x ")))
}
