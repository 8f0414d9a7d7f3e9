#!/usr/bin/env bash
# Builds release archives, deb and rpm packages, and their checksums. See docs/install.md.
set -euo pipefail
umask 022
export LC_ALL=C TZ=UTC CGO_ENABLED=0 GOAMD64=v1 GOARM64=v8.0

all_targets="linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64"
usage="usage: scripts/release.sh [-o DIR] [-t 'OS/ARCH ...'] [VERSION]
  -o  where the files go (default: dist in the repository)
  -t  what to build (default: $all_targets)
  VERSION is like 1.2.0 or 1.2.0-rc1 (default: from the latest v* tag)"

fail() {
  echo "release.sh: $*" >&2
  exit 2
}

need() {
  command -v "$1" >/dev/null || fail "needs $1 $2"
}

# The tag itself on a tagged commit; otherwise the last tag, the commit's time and its hash.
version_from_git() {
  git describe --tags --match 'v[0-9]*' --exact-match 2>/dev/null && return
  local tag
  tag=$(git describe --tags --match 'v[0-9]*' --abbrev=0 2>/dev/null || echo 0.0.0)
  echo "$tag+$(date -d "@$SOURCE_DATE_EPOCH" +%Y%m%d%H%M%S).${commit%-dirty}"
}

build() { # OS ARCH FILE
  GOOS=$1 GOARCH=$2 go build -trimpath -buildvcs=false -o "$3" \
    -ldflags "-s -w -X main.releaseVersion=$version -X main.releaseCommit=$commit" ./cmd/slicer
}

# The manual and the completions are the same everywhere, so a binary for this machine writes them.
write_shared_files() {
  build "$(go env GOHOSTOS)" "$(go env GOHOSTARCH)" "$work/slicer"
  mkdir -p "$shared/completions"
  "$work/slicer" man-pages "$shared/man"
  "$work/slicer" completion bash >"$shared/completions/slicer.bash"
  "$work/slicer" completion zsh >"$shared/completions/_slicer"
  "$work/slicer" completion fish >"$shared/completions/slicer.fish"
  "$work/slicer" completion powershell >"$shared/completions/slicer.ps1"
  git ls-files -z LICENSE README.md CONTRIBUTING.md benchmarks/README.md docs examples ':!*.go' | xargs -0 cp --parents --no-preserve=mode -t "$shared"
}

# The binary holds its libraries, whose licences ask that their notices go with it.
third_party_licences() { # OS ARCH
  local module dir
  {
    echo "Go $(go env GOROOT)"
    GOOS=$1 GOARCH=$2 go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/slicer | sort -u
  } | while read -r module dir; do
    printf '\n==== %s ====\n\n' "$module"
    find "$dir/" -maxdepth 2 -type f -regextype posix-extended \
      -iregex '.*/((licen[cs]e|copying|notice)[^/]*|[^/]*licenses/[^/]*)' ! -name '*.go' -print0 |
      sort -z | xargs -0 -r cat
  done
}

fix_times() {
  find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
}

make_archive() { # OS NAME
  fix_times "$work/$2"
  if [ "$1" = windows ]; then
    (cd "$work" && find "$2" | sort | zip -q -X "$made/$2.zip" -@)
  else
    tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -c "$2" | gzip -n >"$made/$2.tar.gz"
  fi
}

make_packages() { # ARCH NAME
  # dpkg and rpm sort ~ before nothing, as a pre-release needs, and read - as the start of a revision.
  local package_version=${version//-/\~}
  local nfpm
  nfpm=$(go -C scripts/nfpm tool -n nfpm)
  cp -r "$work/$2" "$work/package-$1"
  (
    cd "$work/package-$1"
    mkdir doc
    mv ./*.md THIRD-PARTY-LICENSES benchmarks docs examples doc
    cp "$repository/scripts/nfpm/lintian-overrides" .
    printf '\nThe licences of the libraries in the binary are in THIRD-PARTY-LICENSES.\n' | cat LICENSE - >copyright
    printf 'slicer (%s) unstable; urgency=medium\n\n  * Built from commit %s.\n\n -- %s  %s\n' \
      "$package_version" "$commit" "$maintainer" "$(date -R -d "@$SOURCE_DATE_EPOCH")" >changelog
    gzip -9n changelog man/*.1
    fix_times .
    for format in deb rpm; do
      ARCH=$1 VERSION=$package_version MAINTAINER=$maintainer \
        "$nfpm" package --config "$repository/scripts/nfpm/nfpm.yaml" --packager $format --target "$made" >/dev/null
    done
  )
}

release() { # OS ARCH
  local name=slicer_${version}_$1_$2 suffix=
  [ "$1" != windows ] || suffix=.exe
  echo "building $name" >&2
  cp -r "$shared" "$work/$name"
  build "$1" "$2" "$work/$name/slicer$suffix"
  third_party_licences "$1" "$2" >"$work/$name/THIRD-PARTY-LICENSES"
  make_archive "$1" "$name"
  [ "$1" != linux ] || make_packages "$2" "$name"
}

repository=$(cd "$(dirname "$0")/.." && pwd)
out=$repository/dist
read -ra targets <<<"$all_targets"
while getopts :o:t:h option; do
  case $option in
    o) out=$OPTARG ;;
    t) read -ra targets <<<"$OPTARG" ;;
    h) echo "$usage" && exit ;;
    *) fail "$usage" ;;
  esac
done
shift $((OPTIND - 1))
if [ $# -gt 1 ] || [ ${#targets[@]} -eq 0 ]; then fail "$usage"; fi

need go "to build"
need git "to name the commit"
[[ $(tar --version) == *GNU* ]] || fail "needs GNU tar and coreutils; run it on Linux"
mapfile -t targets < <(printf '%s\n' "${targets[@]}" | sort -u)
for target in "${targets[@]}"; do
  [[ " $all_targets " == *" $target "* ]] || fail "unknown target $target; the targets are $all_targets"
  [[ $target != windows/* ]] || need zip "for $target; install it, or leave the target out with -t"
done

out=$(realpath -m -- "$out")
cd "$repository"
commit=$(git rev-parse --short=12 HEAD 2>/dev/null) || fail "needs a git clone, to name the commit"
[ -z "$(git status --porcelain --untracked-files=no)" ] || commit+=-dirty
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
maintainer=${MAINTAINER:-$(git log -1 --format='%an <%ae>')}
version=${1:-$(version_from_git)}
version=${version#v}
[[ $version =~ ^[0-9]+\.[0-9]+\.[0-9]+([-+][0-9A-Za-z.]+)*$ ]] || fail "the version '$version' is not like 1.2.0 or 1.2.0-rc1"
mkdir -p "$out"

# Nothing reaches the output folder until every target has built.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
shared=$work/shared made=$work/made
mkdir "$made"
write_shared_files
for target in "${targets[@]}"; do
  release "${target%/*}" "${target#*/}"
done
(cd "$made" && sha256sum slicer[-_]* >SHA256SUMS)
cat "$made/SHA256SUMS"
mv "$made"/* "$out"
