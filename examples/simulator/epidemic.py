"""Log posterior of an SIR epidemic, for slicer --exec.

Usage: epidemic.py CASES.csv
Reads lines of "contact,recovery" and answers each with one number.
"""

import csv
import math
import sys

POPULATION = 1000
FIRST_INFECTED = 5


def log_posterior(contact, recovery, cases):
    susceptible, infected = POPULATION - FIRST_INFECTED, FIRST_INFECTED
    logp = -contact - recovery  # exponential priors
    for count in cases:
        expected = -susceptible * math.expm1(-contact * infected / POPULATION)
        if expected <= 0:
            return -math.inf
        logp += count * math.log(expected) - expected  # Poisson
        susceptible -= expected
        infected = infected * math.exp(-recovery) + expected
    return logp


def main():
    with open(sys.argv[1], newline="") as file:
        cases = [int(row["cases"]) for row in csv.DictReader(file)]
    for line in sys.stdin:
        contact, recovery = map(float, line.split(","))
        # Without the flush, the answer waits in a buffer and slicer never sees it.
        print(log_posterior(contact, recovery, cases), flush=True)


if __name__ == "__main__":
    main()
