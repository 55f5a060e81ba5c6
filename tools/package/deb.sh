#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#
# deb.sh BUILD: packs the programs that are built there into BUILD/deb, with debhelper.
# Run from the top of the tree. Needs no root. DEB_MAINTAINER names whoever ships the result.
set -euo pipefail
umask 022

work=$1/deb source=$1/deb/source
maintainer=${DEB_MAINTAINER:-Local build <nobody@cubic9438.invalid>}

write_control() {
	local control

	control=$(<tools/package/debian/control)
	echo "${control/@MAINTAINER@/"$maintainer"}"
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

rm -rf "$source" "$work"/*.{deb,changes,buildinfo}
mkdir -p "$source"
cp -a tools/package/{debian,cubicctl.conf} "$source"
write_control >"$source/debian/control"
write_changelog >"$source/debian/changelog"
write_copyright >"$source/debian/copyright"

# The make that runs this must not choose where the files go.
export CUBIC_TREE=$PWD CUBIC_BUILD=$1
cd "$source"
env -u MAKEFLAGS -u MAKELEVEL -u MFLAGS -u DESTDIR \
	dpkg-buildpackage --build=binary --no-sign --no-pre-clean --no-check-builddeps \
	>../log 2>&1 || {
	tail -n 30 ../log >&2
	exit 1
}
