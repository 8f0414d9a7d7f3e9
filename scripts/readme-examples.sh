#!/usr/bin/env bash
# Runs the sh blocks of FOLDER/README.md with the slicer on PATH, beside a copy of FOLDER/examples.
#
#   scripts/readme-examples.sh FOLDER
set -euo pipefail
if [ $# -ne 1 ]; then
  echo "usage: $0 FOLDER" >&2
  exit 2
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r -- "$1/examples" "$work"
awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$1/README.md" >"$work/readme.sh"
cd "$work"
commands=$(grep -c '^slicer ' readme.sh) || { echo "the README has no examples" >&2 && exit 1; }
slicer --version
bash -e -o pipefail readme.sh >stdout 2>stderr || { cat stderr >&2 && exit 1; }
if grep '^warning:' stderr >&2; then exit 1; fi
echo "the README's $commands commands ran without a warning"
