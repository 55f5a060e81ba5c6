#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The controller's behaviour on real connections. Each program's cases are in its C file, and it
# takes a pattern of their names: build/tests/kernel/test_resume 'fault_35_*'.
# bats file_tags=all-kernels

load ../common
load ../rules/rules

# Starts program $1 with profile $2. One of them attaches a sockops program to its own cgroup.
start_program() {
	cgroup_command "$CUBIC_RULES_CGROUP/$1"
	CUBIC_TEST_PROFILE=$2 CUBIC_TEST_CGROUP=$CGROUPS$CUBIC_RULES_CGROUP/$1 \
		spawn "${IN_CGROUP[@]}" "$BUILD/tests/kernel/$1" &>"$BATS_TEST_TMPDIR/$1"
}

# Waits for program $1 with process id $2, and shows what it said if it failed.
check_program() {
	builtin wait "$2" && return
	echo "$1 ended with status $?:"
	grep -vE '^\[(=+|  PASSED  |       OK )\]' "$BATS_TEST_TMPDIR/$1"
	failed+=("$1")
}

# The programs mostly sleep, so on the host they run side by side, each on a profile of its own.
# A guest skips idle time and is slow to load a profile, so there they take turns with one.
@test "the controller does on real connections what each program of tests/kernel expects" {
	local -A running=()
	local program profile failed=()

	new_rules_cgroup
	profile=$(new_profile_name)
	for program in "$BATS_TEST_DIRNAME"/test_*.c; do
		program=$(basename "$program" .c)
		if ((${CUBIC_GUEST:-0})); then
			start_program "$program" "$profile"
			check_program "$program" $!
		else
			start_program "$program" "$(new_profile_name)"
			running[$program]=$!
		fi
	done
	for program in "${!running[@]}"; do
		check_program "$program" "${running[$program]}"
	done
	((${#failed[@]} == 0))
}
