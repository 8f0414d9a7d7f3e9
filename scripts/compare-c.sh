#!/usr/bin/env bash
# Times a 1,000-row logistic log-likelihood as a slicer formula, as a plain Go
# loop, and as the same loop in C. Needs gcc, and glibc for its vector maths.
# The three take turns, and the best of five rounds counts.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cat >"$scratch/logistic.c" <<'C'
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROWS = 1000, CALLS = 100000 };
static double x[ROWS], z[ROWS];

/* log(1 + exp(eta)) is the spelling that every glibc with libmvec vectorises. */
__attribute__((noinline)) static double logistic(double a, double b) {
  double total = 0;
  for (int i = 0; i < ROWS; i++) {
    double eta = a + b * x[i];
    total += z[i] * eta - log(1 + exp(eta));
  }
  return total;
}

int main(void) {
  for (int i = 0; i < ROWS; i++) {
    x[i] = 4 * drand48() - 2;
    z[i] = drand48() < 0.5;
  }
  volatile double a = 0.3, b = -0.7, result;
  clock_t start = clock();
  for (int i = 0; i < CALLS; i++) result = logistic(a, b);
  printf("c %.1f\n", 1e9 * (clock() - start) / CLOCKS_PER_SEC / CALLS);
  return result >= 0;
}
C
gcc -Ofast -march=native -o "$scratch/logistic" "$scratch/logistic.c" -lm
go test -c -o "$scratch/formula.test" ./internal/formula

for _ in 1 2 3 4 5; do
  "$scratch/logistic"
  "$scratch/formula.test" -test.run '^$' -test.bench 'Logistic/lpmf' -test.benchtime 200ms |
    awk '/ns\/op/ { print "slicer", $3; print "go", $3 * $5 }'
done | awk '
  !($1 in best) || $2 < best[$1] { best[$1] = $2 }
  END {
    printf "slicer   %8.0f ns\n", best["slicer"]
    printf "C        %8.0f ns   slicer takes %.2f times as long\n", best["c"], best["slicer"] / best["c"]
    printf "Go loop  %8.0f ns   slicer is %.1f times as fast\n", best["go"], best["go"] / best["slicer"]
  }'
