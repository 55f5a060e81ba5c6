# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# Gives each test a working directory, and a TMPDIR in which to see what cubic-guest leaves.

load ../common

setup() {
	export TMPDIR=$BATS_TEST_TMPDIR/tmp
	mkdir "$TMPDIR"
	cd "$BATS_TEST_TMPDIR" || return
}

# Whether a process has its working directory in TMPDIR, as QEMU does.
qemu_is_running() {
	[[ $(find /proc/[0-9]*/cwd -maxdepth 0 -lname "$TMPDIR/*" 2>/dev/null) ]]
}

nothing_is_left() {
	! qemu_is_running && [[ ! $(ls -A "$TMPDIR") ]]
}

kernel_cache() {
	echo "${CUBIC_GUEST_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/cubic-guest}"
}
