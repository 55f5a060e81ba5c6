#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# rpm.sh PROGRAM MACHINE VERSION PACKAGE: writes the RPM, around that program. Needs no root.
set -euo pipefail

# Outside the tree, whose path may have a blank, which rpmbuild cannot bear.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
files=$work/SOURCES

make -s install-cubicctl CUBICCTL="$1" PREFIX=/usr DESTDIR="$files"
install -D -m 644 -t "$files/etc" tools/package/cubicctl.conf
install -D -m 644 -t "$files/usr/share/licenses/cubicctl" LICENSE*
rpmbuild -bb --quiet --target "$2" --define "cubic_version $3" --define "_topdir $work" \
	--define "_dbpath $work/db" tools/package/cubicctl.spec >/dev/null
mv "$work"/RPMS/*/*.rpm "$4"
