#!/usr/bin/env bash
# Installs slicer from the deb, from the rpm and from a git URL, each into a temporary
# folder, and runs the README's examples from each. Needs dpkg and rpm, and not root.
# The git URL gives the last commit, without the clone's changes.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
hash dpkg rpm
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

try() { # BIN DOCUMENTS
  test -x "$1/slicer"
  PATH=$1:$PATH "$repository/scripts/readme-examples.sh" "$2"
}

try_package() { # ROOT
  try "$1/usr/bin" "$1/usr/share/doc/slicer"
  gzip -t "$1/usr/share/man/man1/slicer-sample.1.gz"
}

removed() { # ROOT
  if find "$1" -path '*/usr/*slicer*' | grep .; then
    echo "removing the package left those files" >&2
    exit 1
  fi
}

"$repository/scripts/release.sh" -t "linux/$(go env GOHOSTARCH)" -o dist >/dev/null
(cd dist && sha256sum --check --quiet SHA256SUMS)

echo "== deb"
mkdir -p deb/var/lib/dpkg
dpkg=(dpkg --root="$work/deb" --log=/dev/null --force-not-root --force-bad-path)
"${dpkg[@]}" --path-include='*' --install dist/*.deb >/dev/null
try_package "$work/deb"
"${dpkg[@]}" --remove slicer >/dev/null
removed deb

echo "== rpm"
# rpm changes root, which a user namespace allows.
rpm=(unshare --map-root-user rpm --root "$work/rpm")
"${rpm[@]}" --install "$work"/dist/*.rpm
try_package "$work/rpm"
"${rpm[@]}" --erase slicer
removed rpm

echo "== git"
git clone --quiet "file://$repository" clone
GOBIN=$work/bin go -C clone install ./cmd/slicer
try "$work/bin" clone
