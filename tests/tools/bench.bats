#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The benchmark's method. Its figures depend on the machine, and are not checked.

load ../common

setup() {
	bench=$BUILD/bench/bench
}

# Succeeds if rows of $output have $1 cells and match $2, and awk condition $3 holds in them all.
all_rows() {
	awk -F ' *[|] *' -v cells="$1" -v pattern="$2" "
		NF == cells + 2 && \$0 ~ pattern { rows++; if (!($3)) { print \"not so: \" \$0; bad++ } }
		END { exit bad || !rows }" <<<"$output"
}

is_registered() {
	grep -q "bench$(printf %x "$1")_" /proc/sys/net/ipv4/tcp_available_congestion_control
}

# shellcheck disable=SC2016 # awk's fields
@test "each build is compared with the built-in cubic on real traffic, and timed over the wire" {
	run -0 "$bench" --quick --compare "$BUILD/cubic.bpf.o"
	[[ $output != *nan* && $output != *inf* ]]

	all_rows 4 '^[|] (ours|other) ' '$3 > 0 && $4 > 0.5 && $4 < 4 && $5 + 0 > 0'
	all_rows 5 '^[|] bulk' '$6 + 0 > 0'
	all_rows 5 '^[|] short' '$6 + 0 > 0'
	all_rows 6 '[|] all ' '$4 > 0 && $5 > 0 && $6 > 0'
}

@test "an interrupted benchmark unregisters its controllers" {
	spawn "$bench" >"$BATS_TEST_TMPDIR/output"
	wait_until test -s "$BATS_TEST_TMPDIR/output"
	is_registered $!
	kill -INT $!
	wait $! && return 1
	run -1 is_registered $!
}

@test "the benchmark refuses bad arguments" {
	run -2 "$bench" --rounds 0
	[[ $output == *'--rounds takes'* ]]
	run -2 "$bench" --only both
	[[ $output == *'--only takes'* ]]
	run -2 "$bench" --compare "$ROOT/Makefile"
	[[ $output == *'is not a build of cubic.bpf.o'* ]]
}
