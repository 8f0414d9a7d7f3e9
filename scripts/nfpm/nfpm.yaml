# The deb and the rpm. release.sh sets the variables, and runs nFPM in a copy of an archive's
# folder, with the manual pages compressed and the documents moved to doc/.
name: slicer
arch: ${ARCH}
version: ${VERSION}
version_schema: none
maintainer: ${MAINTAINER}
section: science
priority: optional
license: MIT
description: |-
  draw samples from a density typed as a formula
  slicer is a command-line Markov chain Monte Carlo sampler. It takes a density
  or a Bayesian model as a formula, tunes a sampler to it, and writes the draws
  as CSV or JSON, with convergence diagnostics.
deb:
  compression: xz
rpm:
  compression: xz
  # The default is the machine's name, which would make builds differ.
  buildhost: localhost
contents:
  - { src: slicer, dst: /usr/bin/slicer }
  - { src: doc, dst: /usr/share/doc/slicer, type: tree }
  - { src: man/*.1.gz, dst: /usr/share/man/man1/ }
  - { src: completions/slicer.bash, dst: /usr/share/bash-completion/completions/slicer }
  - { src: completions/slicer.fish, dst: /usr/share/fish/vendor_completions.d/slicer.fish }

  - { packager: deb, src: completions/_slicer, dst: /usr/share/zsh/vendor-completions/_slicer }
  - { packager: deb, src: copyright, dst: /usr/share/doc/slicer/copyright }
  - { packager: deb, src: changelog.gz, dst: /usr/share/doc/slicer/changelog.gz }
  - { packager: deb, src: lintian-overrides, dst: /usr/share/lintian/overrides/slicer }

  - { packager: rpm, src: completions/_slicer, dst: /usr/share/zsh/site-functions/_slicer }
  - { packager: rpm, src: LICENSE, dst: /usr/share/doc/slicer/LICENSE, type: license }
