#!/usr/bin/env bash
# A CI step that fails when slicer's updates cost more than they did.
#
#   bench-gate.sh --update BASELINE [BENCH ARGS...]   record a baseline, to be committed
#   bench-gate.sh BASELINE [BENCH ARGS...]            compare with it
#
# BENCH ARGS go to `slicer bench`, and default to --quick. The new result is left
# in BASELINE.new, for CI to keep when the step fails. TOLERANCE (default 2%) is
# the rise allowed, and SLICER the program to run.
set -euo pipefail

update=false
if [ "${1:-}" = --update ]; then
  update=true
  shift
fi
if [ $# -eq 0 ] || [ "${1#-}" != "$1" ]; then
  echo "usage: $0 [--update] BASELINE [BENCH ARGS...]" >&2
  exit 2
fi
baseline=$1
shift
[ $# -gt 0 ] || set -- --quick
slicer=${SLICER:-slicer}

if $update; then
  mkdir -p "$(dirname "$baseline")"
  # A run that fails the paper's claims must not become the standard.
  "$slicer" bench "$@" --check --format csv -o "$baseline.new"
  mv "$baseline.new" "$baseline"
elif [ -f "$baseline" ]; then
  "$slicer" bench "$@" --baseline "$baseline" --tolerance "${TOLERANCE:-2%}" --format csv -o "$baseline.new"
else
  echo "there is no baseline $baseline; make it with --update, and commit it" >&2
  exit 2
fi
