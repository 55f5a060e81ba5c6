#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The controller's behaviour on real connections. Each program's cases are in its C file.
# bats file_tags=all-kernels

load ../common
load ../rules/rules

# The programs share a profile, as loading one takes an emulated guest many seconds.
setup_file() {
	CUBIC_TEST_PROFILE=$(unique_name)
	export CUBIC_TEST_PROFILE
}

teardown_file() {
	cubicctl unload --name "$CUBIC_TEST_PROFILE" || true
}

# Runs program $1, through the command that follows if there is one.
run_cases() {
	"${@:2}" "$BUILD/tests/kernel/test_$1"
}

@test "the window follows the curve, and only while it is the limit" {
	run_cases growth
}

@test "loss, ECN and timeouts reduce the window, and undo restores it" {
	run_cases reduction
}

@test "each slow start ends where it should" {
	new_rules_cgroup
	cgroup_command "$CUBIC_RULES_CGROUP"
	CUBIC_TEST_CGROUP=$CGROUPS$CUBIC_RULES_CGROUP run_cases startup "${IN_CGROUP[@]}"
}

@test "start-up is paced and rapid, and lands on what the path holds" {
	run_cases rapid
}

@test "the curve and the window outlive pauses and the kernel's cuts" {
	run_cases pauses
}

@test "a new connection resumes from what the last one proved" {
	run_cases resume
}

@test "AccuCubic, LinCubic and mpCUBIC follow their equations" {
	run_cases variants
}

@test "sockets come and go, and the maps show them" {
	run_cases lifecycle
}
