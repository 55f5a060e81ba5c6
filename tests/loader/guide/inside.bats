#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# What ../guide.bats runs in its guest.

load ../../common
load ../machine

@test "the guide" {
	machine_start
	"${MACHINE[@]}" tests/loader/guide/run README.md docs/operating.md 3>&-
}
