#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The Debian packages on a machine with systemd, and without the source tree.
# bats file_tags=guest-only,one-kernel

load ../common
load ../loader/machine

@test "the packages go through load, assign, upgrade, stop and purge, and leave nothing" {
	local stage

	stage=$(mktemp -d -p /dev/shm)
	defer rm -rf "$stage"
	cp "$BUILD"/deb/*.deb "$BUILD/tests/loader/sockets" "$BATS_TEST_DIRNAME/life.sh" "$stage"
	machine_start
	"${MACHINE[@]}" env -i -C "$stage" PATH=/usr/sbin:/usr/bin CUBIC_GUEST=1 ./life.sh "$ROOT"
}
