#!/usr/bin/env bash
# Compares slicer's effective draws per CPU second with those of other samplers.
#
#   compare-peers.sh FOLDER PEERS.csv
#
# posteriors/main.go describes both. Time the peers on this same machine, and
# keep it otherwise idle. SEEDS (default 11) is the runs of each posterior, and
# SLICER the program to measure (default: a plain build of this clone).
set -euo pipefail
if [ $# -ne 2 ]; then
  echo "usage: $0 FOLDER PEERS.csv" >&2
  exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
go -C "$(dirname "$0")/.." build -o "$scratch/" ./cmd/slicer ./scripts/posteriors
"$scratch/posteriors" -slicer "${SLICER:-$scratch/slicer}" -seeds "${SEEDS:-11}" speed "$1" "$2"
