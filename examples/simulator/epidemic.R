# Log posterior of an SIR epidemic, for slicer --exec.
#
# Usage: Rscript epidemic.R CASES.csv
# Reads lines of "contact,recovery" and answers each with one number.

population <- 1000
first_infected <- 5
cases <- read.csv(commandArgs(trailingOnly = TRUE)[1])$cases

log_posterior <- function(contact, recovery) {
  susceptible <- population - first_infected
  infected <- first_infected
  logp <- -contact - recovery # exponential priors
  for (count in cases) {
    expected <- -susceptible * expm1(-contact * infected / population)
    if (expected <= 0) {
      return(-Inf)
    }
    logp <- logp + count * log(expected) - expected # Poisson
    susceptible <- susceptible - expected
    infected <- infected * exp(-recovery) + expected
  }
  logp
}

# Open the input once: reopening it for each line would lose buffered lines.
input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  x <- as.numeric(strsplit(line, ",")[[1]])
  # print() would add "[1]" and round to seven digits.
  cat(sprintf("%.17g\n", log_posterior(x[1], x[2])))
  flush(stdout())
}
