#!/usr/bin/env bash
# Reruns the paper's experiments, and rewrites docs/results.md and its figures.
#
#   scripts/results.sh [OUT [BENCH FLAGS...]]
#
# OUT is the folder to write to, by default docs. It takes a few minutes; for a
# trial, `scripts/results.sh /tmp/trial --quick`. SLICER names a program to use
# in place of a fresh build.
set -euo pipefail
export LC_ALL=C

root=$(cd "$(dirname "$0")/.." && pwd)
out=${1:-$root/docs}
[ $# -eq 0 ] || shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

slicer=${SLICER:-$work/slicer}
[ -n "${SLICER:-}" ] || (cd "$root" && go build -o "$slicer" ./cmd/slicer)

mkdir "$work/figures"
"$slicer" optimum -o "$work/optimum.csv"
"$slicer" cost --from 1e-6 --to 1e6 --points 12001 --surrogates -o "$work/cost.csv"
"$slicer" cost --simulate 1e5 --surrogates --seed 1 --quiet --plot "$work/figures/cost.svg" > /dev/null

TIMEFORMAT='%U %S'
if ! { time "$slicer" bench --check --plot "$work/figures" -o "$work/bench.csv" "$@" 2> "$work/notes"; } 2> "$work/time"; then
  cat "$work/notes" >&2
  exit 1
fi

# table NAME FILE prints one of the tables that results.awk knows.
table() { awk -F, -v table="$1" -f "$root/scripts/results.awk" "$work/$2"; }

processor() {
  sed -n 's/^model name[^:]*: *//p' /proc/cpuinfo 2> /dev/null | sed -n '1s/ *$//p' | grep . ||
    sysctl -n machdep.cpu.brand_string 2> /dev/null || uname -m
}

cat > "$work/results.md" << EOF
# The paper's results, reproduced

slicer's figures beside those of Trevor Campbell, "Optimal slice-adaptive tuning of hybrid slice
sampling". All costs are evaluations of the density per update. [cost.md](cost.md) describes the
commands and the experiments.

\`scripts/results.sh\` writes this page and its figures; edit the script, not the page. The simulations are
\`slicer bench --check${*:+ $*}\` at seed 1, which took $(awk '{ printf "%.0f", $1 + $2 }' "$work/time") s of CPU ($(processor)).

## The claims

Each is tested by \`--check\`, and each holds. The figure numbers are the paper's. A ± is one standard error, and
"noise" allows six of them. For \`step\` and for \`tails\` a value is a median of batch means, which discounts rare
dear excursions; the later tables give plain means. [cost.md](cost.md#checking-the-claims) has the method.

| Suite | Claim | Worst case | Value | Limit |
|---|---|---|---|---|
$(sed -n -E 's/^note: holds: ([a-z]+): (.*); worst is ([^(]*) \((.*)\), wanted (.*)$/| \1 | \2 | \4 | \3 | \5 |/p' "$work/notes")

## Where slicer differs from the paper

- **The best ratio for lazy doubling.** The paper's 2.277 comes from simulation. The exact cost has its
  minimum at the ratio in the next table; the two ratios cost the same to four digits.
- **LazyAccept.** As printed it does not give the paper's costs. slicer corrects it; see [method.md](method.md).
- **Untuned stepping out** has a budget of evaluations, so its dearest rows rest on fewer iterations.
  On the Cauchy its cost has no finite mean, so those rows never settle.
- **Choices that the paper leaves open.** Scalar chains start uniformly on (0, 1), and 256-dimensional
  ones at an exact draw. The values of α are slicer's.
- **\`calibrated\`** is slicer's own tuner.

## Exact costs

\`slicer optimum\`:

$(table optimum optimum.csv)

\`slicer cost --surrogates\` on 12,001 ratios from 1e-6 to 1e6:

$(table bounds cost.csv)

![Cost against w/λ, by phase, with the surrogates](figures/cost.svg)

## Laziness

The paper (Figure 1) finds that lazy doubling saves 1 to 2 evaluations over Neal's, or 15–25%, when w is
well tuned, and many more when w is small.

$(table laziness bench.csv)

![Find and accept cost of the three doubling schemes](figures/laziness.svg)

## Tuned cost

The paper (Figures 5 and 6) finds every tuner near the oracle from every first width. A cell gives the least
and the greatest cost over a suite's four targets and all its first widths. A run's standard error is about
0.01, so the least can fall below the oracle.

$(table tuned bench.csv)

The oracle knows λ and assumes a slice in one piece. In \`multivariate\`, λ varies among slices of one
level, and in \`multimodal\` a slice may be in two pieces, so there the oracle is only a guide.

![Unimodal targets](figures/unimodal.svg)

![256-dimensional products](figures/multivariate.svg)

![Mixtures](figures/multimodal.svg)

## Convergence

The paper (Figure 5) finds that tuning converges in about 100 iterations, with rare jumps for stepping out.
A cell gives the median over targets and first widths, and in brackets the worst run.

$(table convergence bench.csv)

The jumps come from the Cauchy, and \`calibrated\` does not remove them. Its two claims are about typical runs:
with \`step\`, its worst run can be dearer than \`gradient\`'s, and can end more than 0.05 above the oracle.

![Cost against iteration](figures/convergence.svg)

## Tails

The paper (Figure 7) finds that a width for each level gains more over one tuned width as α falls.

$(table tails bench.csv)

![Gamma and Student's t](figures/tails.svg)
EOF

mkdir -p "$out/figures"
for figure in "$work"/figures/*.svg; do
  # A tenth of a point is finer than any screen shows, and the files are a third smaller.
  sed -E '/^<path/ s/([0-9]\.[0-9])[0-9]+([,LMAZ" ])/\1\2/g' "$figure" > "$out/figures/$(basename "$figure")"
done
cp "$work/results.md" "$out/results.md"
