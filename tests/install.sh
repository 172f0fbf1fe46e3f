#!/bin/sh
# Checks each way of getting xbeesim, from the last commit: a clone, "make distcheck", the tarball
# and the Debian package. It installs only into a temporary folder, and takes several minutes.
set -eu
source=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
export MAKEFLAGS
MAKEFLAGS="-s -j$(nproc)"

# try PREFIX: use what is installed there, from outside any checkout.
try() (
    mkdir -p "$work/elsewhere" && cd "$work/elsewhere"
    "$1/bin/xbeesim" run "$1/share/xbeesim/scenarios" | tail -n 1 | grep '^PASS'
    for page in "$work"/clone/man/*; do
        name=${page##*/}
        mandoc -Tmarkdown "$1/share/man/man${name##*.}/$name"* | grep -q '^# NAME'
    done
    bash -c '. "$1/share/bash-completion/completions/xbeesim" && complete -p xbeesim' bash "$1"
    cp -r "$1/share/xbeesim/examples/tug" .
    PKG_CONFIG_PATH=$(dirname "$(find "$1" -name xbeesim.pc)") \
    PKG_CONFIG_SYSROOT_DIR=${2:-} make -C tug
    "$1/bin/xbeesim" run tug/drive.json | tail -n 1 | grep '^PASS'
    rm -r tug
)

echo "== a clone"
git clone -q "file://$source" "$work/clone"
cd "$work/clone"
./bootstrap build --prefix="$work/from-clone"
make -C build install >/dev/null
try "$work/from-clone"

echo "== distcheck"
make -C build distcheck >"$work/distcheck.out" 2>&1 || { tail -n 60 "$work/distcheck.out" && exit 1; }
grep 'ready for distribution' "$work/distcheck.out"

echo "== the tarball"
cd "$work"
tar xf clone/build/xbeesim-*.tar.gz
(cd xbeesim-*/ && ./configure --quiet --prefix="$work/from-tarball" && make install >/dev/null)
try "$work/from-tarball"

echo "== the package"
git clone -q "file://$source" "$work/package"
(cd package && DEB_BUILD_OPTIONS=nocheck dpkg-buildpackage -b -uc >"$work/package.out" 2>&1) ||
    { tail -n 60 "$work/package.out" && exit 1; }
dpkg-deb --extract xbeesim_*.deb from-package
dpkg-deb --extract xbeesim-avr_*.deb from-package
try "$work/from-package/usr" "$work/from-package"
echo "All four work."
