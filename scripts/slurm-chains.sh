#!/usr/bin/env bash
# A Slurm array job in which task K runs chain K, into FOLDER/chain-K.csv.
#
#   sbatch --array=1-16 scripts/slurm-chains.sh FOLDER SEED [arguments of slicer sample]
#
# docs/scale-out.md shows how to summarise the chains when the last has ended.
#
#SBATCH --job-name=slicer
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=01:00:00
#SBATCH --output=slicer-%A-%a.log
set -euo pipefail

if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=1-CHAINS $0 FOLDER SEED [arguments of slicer sample]" >&2
  exit 2
fi
folder=$1 seed=$2 chain=$SLURM_ARRAY_TASK_ID
shift 2
mkdir -p -- "$folder"

# With exec, the SIGTERM sent at the time limit reaches slicer itself, which
# then writes out the draws that it has.
exec slicer sample --seed "$seed" --first-chain "$chain" -o "$folder/chain-$chain.csv" "$@"
