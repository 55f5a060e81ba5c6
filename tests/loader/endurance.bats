#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# Many upgrades and many connections leave nothing broken and nothing behind.

load helpers

# Each cycle has the kernel verify the controller twice, which takes over a second.
CYCLES=${TEST_CYCLES:-100}

@test "many cycles of load, set, replace and unload break no transfer and leave nothing" {
	running=()
	for ((cycle = 0; cycle < CYCLES; cycle++)); do
		inside cubicctl load --name "$P" --default
		start_sockets transfer -
		same "$ALGORITHM" "$P"
		running+=("$PID")
		cubicctl set --name "$P" beta=0.$((cycle % 8 + 2))
		((cycle % 10)) || kernel_objects >>"$TMP/objects"
		cubicctl load --name "$P" --replace
		((cycle % 10)) || kernel_objects >>"$TMP/objects"
		cubicctl unload --name "$P"
		# The first transfer lives through every cycle, and each other one through two.
		((cycle < 2)) || finish_transfer "${running[cycle - 1]}"
	done >/dev/null
	finish_transfer "${running[0]}"
	finish_transfer "${running[-1]}"
	default_is reno
	wait_until generations_are length 0
	(($(wc -l <"$TMP/objects") > 2 * CYCLES))
	wait_until all_gone "$TMP/objects"
}

# bats test_tags=all-kernels
@test "connections opened and closed in every way leave the flow table empty" {
	count=$((${CUBIC_GUEST:-0} ? 2000 : 100000))
	cubicctl load --name "$P"
	inside "$SOCKETS" churn "$P" "$count"
	wait_until generations_are '.[0] | [.flows, .users]' '[0,0]'
	same "$(flows length)" 0
	# Of each 8, one never connects, one connects twice and one takes the controller twice.
	generations_are '.[0].totals | [.flows_opened, .flows_closed, .flows_unlisted]' \
		"[$((count * 17 / 8)),$((count * 17 / 8)),0]"
}
