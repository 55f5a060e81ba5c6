#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#
# deb.sh DIRECTORY: builds the Debian packages there, with debhelper, from a copy of the tree.
# Run from the top of the tree. Needs no root. DEB_MAINTAINER names whoever ships the result.
set -euo pipefail
umask 022

work=$1 copy=$1/source
maintainer=${DEB_MAINTAINER:-Local build <nobody@cubic9438.invalid>}

write_control() {
	local control libraries

	control=$(<tools/package/debian/control)
	libraries=$(grep -hx '[^#]*-dev' loader/packages tools/*/packages |
		grep -vxE 'libc6-dev|dpkg-dev' | sort -u | paste -sd ,)
	control=${control/@MAINTAINER@/"$maintainer"}
	echo "${control/@BUILD_DEPENDS@/bpftool, clang, ${libraries//,/, }}"
}

write_changelog() {
	cat <<-END
		cubic9438 ($(<VERSION)) unstable; urgency=medium

		  * Built from the source tree by make deb.

		 -- $maintainer  $(date -Ru ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})
	END
}

write_copyright() {
	cat LICENSE
	printf '\nOn Debian the first is /usr/share/common-licenses/GPL-2. This is the second:\n\n'
	cat LICENSE.BSD-2-Clause
}

rm -rf "$copy" "$work"/*.{deb,changes,buildinfo}
mkdir -p "$copy"
cp -a Makefile VERSION bpf docs include loader tools vmlinux tools/package/debian "$copy"
write_control >"$copy/debian/control"
write_changelog >"$copy/debian/changelog"
write_copyright >"$copy/debian/copyright"

# The packages get Debian's flags, and nothing from the make that runs this.
cd "$copy"
env -u MAKEFLAGS -u MAKELEVEL -u MFLAGS -u B -u DESTDIR -u CFLAGS -u CPPFLAGS -u LDFLAGS \
	dpkg-buildpackage --build=binary --no-sign --no-pre-clean --no-check-builddeps \
	>../log 2>&1 || {
	tail -n 30 ../log >&2
	exit 1
}
