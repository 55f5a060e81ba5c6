#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The page in headless Chromium. Each test sets the machine up, and scenes.mjs plays the user.

load server
load ../../tools/demo/path
load ../rules/rules

# The browser and the scene's commands are in the server's network namespace.
play() {
	BUILD=$BUILD timeout 300 "${IN_CGROUP[@]}" nsenter --target "$SERVER" --net \
		node "$BATS_TEST_DIRNAME/scenes.mjs" "$1" "$BATS_TEST_TMPDIR" 3>&-
}

@test "moving beta and applying it sets a real flow's next reduction" {
	cubicctl load --name "$NAME"
	defer path_destroy "$NAME"
	path_create "$NAME" 20mbit 40ms
	spawn ip netns exec "$NAME-receiver" iperf3 --server --one-off >/dev/null
	path_await_listener "$NAME" 5201
	spawn ip netns exec "$NAME-sender" iperf3 --client "$PATH_RECEIVER" -C "$NAME" -t 300 >/dev/null
	play beta
}

@test "the controls follow cubicctl, and their command and config section work" {
	cubicctl load --name "$NAME"
	play controls
}

@test "a name that is not loaded, no flows, profile unloaded, no token and server gone each say so" {
	local other
	other=$(new_profile_name)
	cubicctl load --name "$other"
	OTHER=$other NETNS=$(new_netns) play states
}

@test "a preset is chosen, recognized and spelled as one key" {
	cubicctl load --name "$NAME" beta=0.8
	play preset
}

@test "a profile of map layout 1 has the controls that it can use, and says how to get the rest" {
	LC_ALL=C sed "s/NAME_OF_TEST/$NAME/" "$BUILD/obj/tests/loader/layout1.bpf.o" >"$BATS_TEST_TMPDIR/old.o"
	bpftool struct_ops register "$BATS_TEST_TMPDIR/old.o"
	play older
}

# Loads the profile, and confines rules, the server and the scene to a cgroup and a namespace.
confine() {
	new_rules_cgroup
	cgroup_command "$CUBIC_RULES_CGROUP/<b>x"
	UNDER=(nsenter --net="/run/netns/$(new_netns)")
	cubicctl load --name "$NAME"
	restart_server --name "$NAME"
}

@test "rules are listed with their counts" {
	confine
	play rules
}

@test "a trial is drawn as cubicctl reports it, with its intervals in their places" {
	confine
	play trial
}

@test "a window kept through a pause shows on its flow and its profile, with the flow's owner" {
	cubicctl load --name "$NAME"
	defer path_destroy "$NAME"
	path_create "$NAME" 20mbit 100ms
	new_rules_cgroup
	spawn ip netns exec "$NAME-receiver" node -e \
		'net.createServer((socket) => socket.resume()).listen(5201)'
	path_await_listener "$NAME" 5201
	ip netns exec "$NAME-sender" sysctl -qw "net.ipv4.tcp_congestion_control=$NAME"
	(
		cgroup_command "$CUBIC_RULES_CGROUP/web-app.service"
		spawn "${IN_CGROUP[@]}" nsenter --net="/run/netns/$NAME-sender" node -e "
			const socket = net.connect(5201, '$PATH_RECEIVER');
			setInterval(() => socket.write(new Uint8Array(200000)), 1000)"
	)
	play outcomes
}

@test "the page names its machine and the default, and its config section changes nothing" {
	# shellcheck disable=SC2016,SC2034 # for the inner shell; for start_server
	UNDER=(nsenter --net="/run/netns/$(new_netns)" unshare --uts
		sh -c 'echo "<b>edge-7" >/proc/sys/kernel/hostname && exec "$@"' sh)
	cubicctl load --name "$NAME" --max-flows 500 beta=0.8
	restart_server --name "$NAME"
	play machine
}

@test "10,000 flows can be sorted, filtered, paged and chosen" {
	cubicctl load --name "$NAME"
	for _ in 1 2; do
		start_sockets "$(new_netns)" hold "$NAME" 5000
	done
	play crowd
}

@test "the subflows of an MPTCP connection are plotted with their total" {
	local netns
	netns=$(new_netns)
	cubicctl load --name "$NAME"
	ip netns exec "$netns" sysctl -qw "net.ipv4.tcp_congestion_control=$NAME"
	ip -n "$netns" mptcp limits set subflows 2
	ip -n "$netns" mptcp endpoint add 127.0.0.2 subflow
	start_sockets "$netns" transfer - mptcp
	play mptcp
}

@test "the recorder, the CSV and the number formats" {
	play modules
}

@test "the demo serves two busy flows, and leaves nothing behind however often it is signalled" {
	local printed=$BATS_TEST_TMPDIR/demo demo

	two_are_busy() {
		curl -sf --noproxy '*' "$(sed 's|/?|/api/flows?|' "$printed")" |
			jq -e 'map(select(.rate_bps > 1e6 and .congestion_events > 0).name) | unique | length == 2' >/dev/null
	}
	is_unloaded() {
		[[ $(cubicctl status) != *"demo${demo}_"* ]]
	}
	start_demo() {
		spawn "$ROOT/tools/ui/demo" --port 0 >"$printed"
		demo=$!
		defer path_destroy "demo$demo"
		defer cubicctl unload --name "demo${demo}_a"
		defer cubicctl unload --name "demo${demo}_b"
		wait_until test -s "$printed"
	}
	nothing_is_left() {
		wait_until has_ended "$demo"
		run ! curl -s --noproxy '*' "$(<"$printed")"
		[[ $(ip netns list) != *"demo$demo-"* ]]
		wait_until is_unloaded
	}

	start_demo
	wait_until two_are_busy
	kill -INT $demo
	nothing_is_left

	for signal in TERM TERM HUP; do
		start_demo
		pester $signal $demo
		nothing_is_left
	done
}
