#!/usr/bin/env bash
# Runs the README's examples and the short tests for linux/arm64, under qemu-user.
#
#   scripts/test-arm64.sh [arguments of go test]    default: ./...
set -euo pipefail
script=$(realpath "$0")
cd "$(dirname "$script")/.."
export GOOS=linux GOARCH=arm64 CGO_ENABLED=0

fail() {
  echo "test-arm64.sh: $*" >&2
  exit 2
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work" ./cmd/slicer

# The tests start arm64 programs of their own, so the kernel must hand those to qemu. If it does
# not yet, this script runs again in a namespace that has that rule, and the machine stays as it is.
if ! "$work/slicer" --version >/dev/null 2>&1; then
  remedy="install Debian's qemu-user-binfmt"
  qemu=$(command -v qemu-aarch64 || command -v qemu-aarch64-static) || fail "needs qemu-aarch64; $remedy"
  [ -z "${SLICER_IN_NAMESPACE:-}" ] || fail "arm64 programs do not start; $remedy"
  in_namespace=(unshare --map-root-user --mount)
  rules=/proc/sys/fs/binfmt_misc
  "${in_namespace[@]}" mount -t binfmt_misc none $rules || fail "needs Linux 6.7 with user namespaces; or $remedy"
  # The header of a 64-bit little-endian ELF executable for AArch64, and which of its bytes count.
  magic='\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\xb7\x00'
  mask='\xff\xff\xff\xff\xff\xff\xff\x00\xff\xff\xff\xff\xff\xff\xff\xff\xfe\xff\xff\xff'
  # shellcheck disable=SC2016 # the inner shell expands them
  SLICER_IN_NAMESPACE=1 "${in_namespace[@]}" bash -ec \
    'mount -t binfmt_misc none "$1"; echo "$2" >"$1/register"; shift 2; exec "$@"' \
    - $rules ":arm64:M::$magic:$mask:$qemu:" "$script" "$@"
  exit
fi

PATH=$work:$PATH scripts/readme-examples.sh .
go test -short -timeout 30m "${@:-./...}"
