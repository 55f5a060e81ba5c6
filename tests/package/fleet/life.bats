#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=guest-only

load ../../common
load ../../loader/machine
load ../life

@test "the one file and the RPM go through load, assign, upgrade and removal, and leave nothing" {
	lives 'static rpm' "$BUILD/static/cubicctl" "$BUILD/static/cubicctl-$(<"$ROOT/VERSION")"-*.rpm
}
