// The C side of BenchmarkLogistic. Prints the best time of one evaluation, in nanoseconds.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROWS = 1000, BATCHES = 2000, CALLS = 20 };

static double x[ROWS], y[ROWS];

__attribute__((noinline)) static double log_likelihood(double a, double b) {
  double total = 0;
  for (int i = 0; i < ROWS; i++) {
    double eta = a + b * x[i];
    total += y[i] * eta - log1p(exp(eta));
  }
  return total;
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return 1e9 * t.tv_sec + t.tv_nsec;
}

int main(void) {
  for (int i = 0; i < ROWS; i++) {
    x[i] = 4 * drand48() - 2;
    y[i] = drand48() < 0.5;
  }
  volatile double a = 0.3, b = 1.2, sink;
  double best = 1e30;
  for (int batch = 0; batch < BATCHES; batch++) {
    double start = now();
    for (int call = 0; call < CALLS; call++) sink = log_likelihood(a, b);
    best = fmin(best, (now() - start) / CALLS);
  }
  printf("%g\n", best);
}
