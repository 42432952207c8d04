#!/usr/bin/env bats
# Installing and packaging what has been built.

load common

build() {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "this build is not for installing"
    env -u MAKEFLAGS make -s -C "$ROOT" BUILD="${TVSEG_BUILD:-build}" "$@"
}

# The tutorial runs on the installed tools and samples, and man finds the pages.
works_from() {
    cp -r "$1/share/tvseg" samples
    (cd samples && PATH=$1/bin:/usr/bin:/bin "$ROOT/test/examples" "$ROOT/man/tvseg-tutorial.7")
    for format in amc bvh; do
        refuses 1 "awk -f $(realpath "$1")/share/tvseg/$format.awk" "$1/bin/tvseg-fit" "$CASES/exports/walk.$format"
    done
    command -v mandb >/dev/null || return 0
    mandb -q "$1/share/man"
    [[ $(man -M "$1/share/man" -w tvseg) == */man7/tvseg.7* ]]
    apropos -M "$1/share/man" segment | grep '^tvseg-fit'
    apropos -M "$1/share/man" segment | grep '^tvseg (7)'
}

@test "install puts everything under DESTDIR and PREFIX, and uninstall takes it away" {
    build install DESTDIR="$PWD/stage" PREFIX=/opt/tvseg
    [ -s stage/opt/tvseg/share/bash-completion/completions/tvseg-fit ]
    [ -s stage/opt/tvseg/share/zsh/site-functions/_tvseg-plot ]
    [ -x stage/opt/tvseg/share/tvseg/bees.sh ]
    works_from "$PWD/stage/opt/tvseg"
    build uninstall DESTDIR="$PWD/stage" PREFIX=/opt/tvseg
    same "$(find stage -type f -not -name index.db -not -name CACHEDIR.TAG)" ""
}

@test "the Debian package holds working tools, and depends on their libraries" {
    command -v dpkg-shlibdeps >/dev/null || skip "dpkg-dev is absent"
    [ ! -e "$ROOT/.deps" ] || skip "the libraries are not installed as packages"
    build deb
    package=$(ls "${TVSEG_BUILD:-$ROOT/build}"/tvseg_*.deb)
    [[ $(dpkg-deb -f "$package" Depends) == *libcsv*libopenblas* ]]
    [[ $(dpkg-deb -f "$package" Built-Using Depends) =~ (: gsl \(= |libgsl) ]]
    if command -v lintian >/dev/null; then lintian --allow-root --fail-on error,warning "$package"; fi
    dpkg-deb -x "$package" root
    works_from "$PWD/root/usr"
}

@test "the tarball holds every file of the repository" {
    git -C "$ROOT" ls-files --error-unmatch Makefile >/dev/null 2>&1 || skip "not a clone"
    build dist
    tar -tf "${TVSEG_BUILD:-$ROOT/build}"/tvseg-*.tar.gz | cut -d/ -f2- | sort >packed
    same "$(git -C "$ROOT" ls-files | sort | comm -23 - packed)" .gitignore
}

@test "without GSL's archives the tools link with its shared libraries, CBLAS included" {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "this build is not for installing"
    cp -a "${TVSEG_BUILD:-$ROOT/build}"/{obj,libtvseg.a} .
    build BUILD="$PWD" GSL_ARCHIVES= "$PWD/bin/tvseg-fit"
    ldd bin/tvseg-fit | grep libgslcblas
    same "$(bin/tvseg-fit -l 10 --solver admm "$REFERENCE/three.tsv" | values end)" \
        "$(tvseg-fit -l 10 --solver admm "$REFERENCE/three.tsv" | values end)"
}

@test "deps does nothing when all is present, and otherwise names what is missing" {
    same "$(build deps)" ""
    mkdir empty
    refuses 1 "libgsl-dev" env PATH="$PWD/empty" "$ROOT/.make/deps"
}

@test "the demo runs" {
    "$SAMPLES/demo.sh" | grep 1898
}
