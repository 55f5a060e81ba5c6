#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=guest-only,one-kernel

load ../common
load ../loader/machine
load life

@test "the Debian package goes through load, assign, upgrade and purge, and leaves nothing" {
	lives deb "$BUILD"/deb/cubicctl_*.deb
}
