#!/usr/bin/env bash
# Simulation-based calibration (Talts et al., 2018). Draws parameters from the
# prior of a small regression, simulates data, samples the posterior, and ranks
# the true values among the draws. A correct sampler gives uniform ranks.
#
#   calibration.sh [DATA SETS] [SAMPLE FLAGS...]     default: 200, and no flags
#
# Exits 3 if a parameter's ranks fail a chi-squared test; a correct sampler does
# so about once in 3,000 runs. SLICER is the program to run.
set -euo pipefail
export LC_ALL=C
sets=${1:-200}
[ $# -eq 0 ] || shift
case $sets in
  '' | *[!0-9]*) sets=0 ;;
esac
if [ "$sets" -lt 50 ]; then
  echo "usage: $0 [DATA SETS] [SAMPLE FLAGS...], with at least 50 data sets" >&2
  exit 2
fi
slicer=${SLICER:-slicer}
model='normal_lpdf(a, 0, 2) + normal_lpdf(b, 0, 1) + lognormal_lpdf(s, 0, 0.5)
  + sum(normal_lpdf(y, a + b*(1..10), s))'

# Each line is the true a, b and s, then the data.
awk -v sets="$sets" '
  function normal() { return sqrt(-2 * log(1 - rand())) * cos(6.283185307179586 * rand()) }
  BEGIN {
    srand(1)
    for (k = 1; k <= sets; k++) {
      a = 2 * normal(); b = normal(); s = exp(normal() / 2)
      printf "%d %.10g %.10g %.10g ", k, a, b, s
      for (x = 1; x <= 10; x++) printf "%.10g%s", a + b * x + s * normal(), (x < 10 ? "," : "\n")
    }
  }' |
  while read -r seed a b s y; do
    "$slicer" sample --logpdf "$model" --param a --param b --param 's>0' --set "y=[$y]" \
      -n 99 --thin 10 --seed "$seed" --quiet --format csv "$@" </dev/null |
      awk -F, -v a="$a" -v b="$b" -v s="$s" 'NR > 1 { ra += $1 < a; rb += $2 < b; rs += $3 < s } END { print ra, rb, rs }'
  done |
  awk -v sets="$sets" '
    { for (p = 1; p <= 3; p++) count[p, int($p / 10)]++ }
    END {
      if (NR != sets) exit 1
      limit = 33.72 # chi-squared with 9 degrees of freedom exceeds this with probability 1e-4
      for (p = 1; p <= 3; p++) {
        statistic = 0; histogram = ""
        for (bin = 0; bin < 10; bin++) {
          statistic += (count[p, bin] - sets / 10) ^ 2 / (sets / 10)
          histogram = histogram sprintf(" %3d", count[p, bin])
        }
        printf "%s  ranks by tenths:%s  chi-squared %.1f (limit %.1f)\n", substr("abs", p, 1), histogram, statistic, limit
        if (statistic > limit) status = 3
      }
      exit status
    }'
