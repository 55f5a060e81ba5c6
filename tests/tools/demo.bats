#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# make demo. Its profile, namespaces and cgroup are named after its process.

load ../common
load ../rules/rules

nothing_is_left_of() {
	[[ $(ip netns list) != *"demo$1-"* ]]
	[[ $(cubicctl status) != *"demo$1 "* ]]
	[[ ! -e $CGROUPS/demo$1 ]]
	run -1 pgrep -f "demo$1( |$)"
}

@test "make demo shows flows of its own profile, then a trial, and cleans up" {
	run -0 make -C "$ROOT" demo DEMO='--time 3 beta=0.5'
	[[ $output =~ demo([0-9]+):\ loaded ]]
	local id=${BASH_REMATCH[1]}

	grep -E "^demo$id .* 198\.51\.100\.2:5201 " <<<"$output"
	grep -E '^\[SUM\].* [1-9][0-9.]* [MK]bits/sec' <<<"$output"
	grep -E "^With demo$id they waited [0-9.]+ ms" <<<"$output"
	grep -E "^demo$id +[1-9][0-9]+ +0 .*% to " <<<"$output"
	nothing_is_left_of "$id"
}

@test "an interrupted demo cleans up" {
	for signal in INT TERM; do
		spawn "$ROOT/tools/demo/demo" --time 100 >"$BATS_TEST_TMPDIR/$signal"
		wait_until grep -q :5201 "$BATS_TEST_TMPDIR/$signal"
		pester $signal $!
		wait $! && return 1
		nothing_is_left_of $!
	done
}

@test "a demo that is interrupted in its trial cleans up" {
	spawn "$ROOT/tools/demo/demo" --time 1 >"$BATS_TEST_TMPDIR/output"
	wait_until grep -q 'clients make' "$BATS_TEST_TMPDIR/output"
	[[ $(attached_to "/demo$!") == cubic_rules ]]
	pester TERM $!
	wait $! && return 1
	nothing_is_left_of $!
}

@test "the demo refuses bad arguments" {
	run -2 "$ROOT/tools/demo/demo" --time 0
	[[ $output == *'--time takes'* ]]
	run -2 "$ROOT/tools/demo/demo" --default
	[[ $output == *'not KEY=VALUE'* ]]
	run -2 "$ROOT/tools/demo/demo" beta=7
	[[ $output == *beta* && $output != *loaded* ]]
}
