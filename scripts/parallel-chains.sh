#!/usr/bin/env bash
# Runs each chain as a GNU parallel job, then summarises them together.
#
#   scripts/parallel-chains.sh FOLDER CHAINS SEED [arguments of slicer sample]
#
# Chain K goes to FOLDER/chain-K.csv. Options for parallel, such as -j 4, go in
# $PARALLEL. docs/scale-out.md has the background.
set -euo pipefail

if [ $# -lt 4 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 FOLDER CHAINS SEED [arguments of slicer sample]" >&2
  exit 2
fi
folder=$1 chains=$2 seed=$3
shift 3
mkdir -p -- "$folder"

files=()
for ((chain = 1; chain <= chains; chain++)); do
  files+=("$folder/chain-$chain.csv")
done

# On its command line, parallel would take the braces of a formula for its own
# syntax. So it reads whole, quoted commands from stdin.
for ((chain = 1; chain <= chains; chain++)); do
  printf '%q ' slicer sample --seed "$seed" --first-chain "$chain" -o "${files[chain - 1]}" "$@"
  echo
done | PARALLEL_SHELL=$BASH parallel --halt now,fail=1

slicer summary -- "${files[@]}"
