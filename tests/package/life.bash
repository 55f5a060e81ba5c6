# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash

# lives KINDS FILE...: runs life.sh with those files, on a machine with systemd and without the tree.
lives() {
	local stage

	stage=$(mktemp -d -p /dev/shm)
	defer rm -rf "$stage"
	cp "${@:2}" "$BUILD/tests/loader/sockets" "$ROOT"/tests/package/{life.sh,observe.bash} "$stage"
	LC_ALL=C sed s/NAME_OF_TEST/old_released/ "$BUILD/obj/tests/loader/layout2.bpf.o" >"$stage/profile.o"
	cp "$BUILD/obj/tests/rules/layout1.bpf.o" "$stage/rules.o"
	machine_start
	# shellcheck disable=SC2086 # several words
	"${MACHINE[@]}" env -i -C "$stage" PATH=/usr/sbin:/usr/bin HOME="$stage" CUBIC_GUEST=1 \
		./life.sh "$ROOT" $1
}
