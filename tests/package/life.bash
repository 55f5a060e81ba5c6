# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash

# lives KINDS FILE...: runs life.sh with those files, on a machine with systemd and without the tree.
lives() {
	local stage

	stage=$(mktemp -d -p /dev/shm)
	defer rm -rf "$stage"
	cp "${@:2}" "$BUILD/tests/loader/sockets" "$ROOT"/tests/package/{life.sh,observe.bash} "$stage"
	cp "${RELEASED_CUBICCTL:-$BUILD/cubicctl}" "$stage/released"
	machine_start
	# shellcheck disable=SC2086 # several words
	"${MACHINE[@]}" env -i -C "$stage" PATH=/usr/sbin:/usr/bin HOME="$stage" CUBIC_GUEST=1 \
		./life.sh "$ROOT" $1
}
