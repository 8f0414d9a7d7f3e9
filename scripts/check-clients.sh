#!/usr/bin/env bash
# Reads slicer's output with R, pandas and ArviZ, and compares `slicer summary` with
# theirs, and loo's result with Stan's. Needs R with posterior, loo and rstan, and Python with pandas and ArviZ.
#
#   [SLICER=path] [PYTHON=python3] scripts/check-clients.sh
set -euo pipefail
cd "$(dirname "$0")/.."

python=${PYTHON:-python3}
if ! "$python" -c 'import pandas, arviz' 2>/dev/null; then
  echo "$python cannot import pandas and arviz; install them, or set PYTHON to a Python that has both" >&2
  exit 2
fi
if ! Rscript -e 'quit(status = !all(sapply(c("posterior", "loo", "rstan"), requireNamespace, quietly = TRUE)))'; then
  echo "R with posterior, loo and rstan is needed (Debian: r-cran-posterior, r-cran-loo, r-cran-rstan)" >&2
  exit 2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
slicer=${SLICER:-$work/slicer}
if [ -z "${SLICER:-}" ]; then
  go build -o "$slicer" ./cmd/slicer
fi

# record NAME ARGS... saves one run as CSV and as JSON, with the summary of each.
record() {
  local stem=$work/$1
  shift
  for format in csv json; do
    "$slicer" sample "$@" --seed 1 --quiet --format "$format" -o "$stem.draws.$format"
    "$slicer" summary "$stem.draws.$format" --quiet --format csv -o "$stem.summary-of-$format"
  done
  cmp "$stem.summary-of-csv" "$stem.summary-of-json"
}

record one-chain 'exp(-x^2/2)'
record odd-length --logpdf '-sum(theta^2)/2 - sigma' --param 'theta[3]' --param 'sigma>0' \
  --derive 'small=sigma*1e-7' --derive 'large=sigma*1e20' --chains 4 -n 1001
record ties --logpdf '-k^2/8 - 50*(fixed-3)^2' --param 'int k' --param 'int fixed' --chains 2
record heavy-tails '1/(1+x^2)' --chains 3 -n 2000
record unmixed --logpdf '-(x+y)^2/2 - (x-y)^2/20000' --method lazy --chains 4
record not-finite 'exp(-x^2/2)' --derive 'missing=log(x)' --derive 'infinite=x>2 ? exp(1000*x) : x' --chains 2

# Arrays, whose every element has a mean of its own, with labels that CSV must quote.
cat >"$work/sites.csv" <<'EOF'
site,sex,y
"Bath, ME",f,11
"Bath, ME",m,12
"say ""hi""",f,21
"say ""hi""",m,22
"two
lines]",f,31
"two
lines]",m,32
EOF
cat >"$work/arrays.slicer" <<'EOF'
param M[2][3]
cell[site, sex] ~ normal(0, 1000)
y ~ normal(cell[site, sex], 0.1)
derive v = M[1]
logpdf: -50*sum((M[0] - [11, 12, 13])^2) - 50*sum((M[1] - [21, 22, 23])^2)
EOF
record labels --model "$work/arrays.slicer" --data "$work/sites.csv" --chains 4
record stan-names --model "$work/arrays.slicer" --data "$work/sites.csv" --chains 4 --names stan

clinics=(--model examples/hierarchical/model.slicer --data examples/hierarchical/clinics.csv)
"$slicer" sample "${clinics[@]}" --chains 4 -n 10000 --seed 1 | "$slicer" predict "${clinics[@]}" --log-lik -o "$work/loglik.csv"

Rscript scripts/check-clients.R "$work"
"$python" scripts/check-clients.py "$work"
Rscript scripts/check-loo.R "$work"
