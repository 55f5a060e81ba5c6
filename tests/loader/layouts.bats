#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# What earlier releases loaded or stored. earlier_profile.h and stored.conf are the samples.

load helpers

KEPT='beta=0.8 beta_ecn=0.85 c=2 alpha=0.529 w_max_scale=1.25 fast_convergence=off reno_friendly=off'
KEPT+=' decrease_from=flight slow_start=limited max_ssthresh=77 curve=lincubic multipath=mpcubic'

KEPT2="$KEPT pacing=off rapid_start=off regrow=off keep_window=off resume=off resume_lifetime=333"
KEPT2+=' policer=on round_down=off'

# Registers the sample of layout $1 as P, makes it the default, and starts a transfer on it.
load_old() {
	register_sample "$1"
	inside cubicctl load --name "$P" --default
	start_sockets transfer -
}

@test "a profile of layout 1 is listed, read, tuned and unloaded" {
	load_old 1
	same "$(cubicctl get --name "$P" | xargs)" "$KEPT"
	generations_are 'map([.layout, .layout_known, .flows, .max_flows, (.params | length),
		.totals.slow_start_exits.ssthresh, .totals.bytes_acked])' '[[1,true,2,321,12,2,0]]'
	same "$(flows 'map([.dport, .phase, .cwnd, .undos, .subflows, .delivery_rate])')" \
		'[[443,"convex",42,7,1,0],[443,"convex",42,7,1,0]]'
	same "$(timeout 60 cubicctl events --name "$P" --json | head -n 1 |
		jq -c '[.event, .cwnd_before, .cwnd, .subflows, .outcomes]')" '["undo",21,42,1,[]]'
	same "$(cubicctl peers --name "$P" --json)" '[]'
	run -0 cubicctl metrics --name "$P"
	promtool check metrics <<<"$output"
	[[ $output == *'multipath="mpcubic"} 1'* && $output != *'cubic_acked_bytes_total{'* ]]
	[[ $output != *'_seconds_total{'* && $output != *'cubic_first_flights_total{'* ]]
	[[ $(cubicctl flows --name "$P" --wide) == *LIMIT*' -' ]]

	cubicctl set --name "$P" beta=0.6
	cubicctl set --name "$P" c=3
	same "$(cubicctl get --name "$P" | xargs)" "beta=0.6 beta_ecn=0.85 c=3 ${KEPT#*c=2 }"
	refused 1 "cubicctl upgrade --name $P" cubicctl set --name "$P" beta=0.5 resume=on
	refused 1 'has no pacing' cubicctl load --name "$P" pacing=bursts
	inside cubicctl config --name "$P" >"$TMP/conf"
	inside cubicctl load --config "$TMP/conf"
	same "$(param "$P" beta)" 0.6

	cubicctl unload --name "$P"
	default_is reno
	finish_transfer "$PID"
}

@test "a profile of layout 1 is upgraded in place, with its parameters" {
	load_old 1
	old=$PID
	run -0 cubicctl upgrade --name "$P"
	[[ $output == *"$P: resume is new, and is "* && $output != *' was '* ]]
	[[ $(cubicctl get --name "$P" | xargs) == "$KEPT pacing="*' initial_window=auto '* ]]
	new_flows_are_current
	cubicctl set --name "$P" beta=0.6 pacing=always
	generations_are 'map([.layout, .max_flows, .params.beta, .params.pacing, .params.c])' \
		'[[3,321,0.6,"always",2],[1,321,0.6,null,2]]'
	finish_transfer "$old"
	cubicctl unload --name "$P"
	default_is reno
}

@test "load --replace upgrades it too, and one that fails puts it back" {
	load_old 1
	run -1 inside env LD_PRELOAD="$BUILD/tests/loader/fault.so" FAULT=sysctl FAULT_AT=1 \
		cubicctl load --name "$P" --replace
	generations_are 'map([.layout, .state])' '[[1,"active"]]'
	cubicctl load --name "$P" --replace preset=rfc9438 slow_start=limited
	[[ $(cubicctl get --name "$P" | xargs) == "$KEPT pacing=off "* ]]
	finish_transfer "$PID"
}

@test "a profile of layout 2 is read and tuned, also by the presets that it had" {
	load_old 2
	same "$(cubicctl get --name "$P" | xargs)" "$KEPT2"
	flows_are '.[0] | [.cwnd, .paced, .limit, .bound, .floor]' '[42,true,null,"curve",0]'
	generations_are '.[0] | [.layout, .flows, .totals.first_flights.more.lost]' '[2,2,0]'
	same "$(cubicctl peers --name "$P" --json | jq -c 'map([.address, .prefix, .local, .bytes, .state])')" \
		'[["192.0.2.1",32,null,100000,"ready"]]'
	same "$(cubicctl peers --name "$P" --flush)" 'forgot 1 peer'
	cubicctl metrics --name "$P" | grep '^cubic_rtt_seconds_count{.*} 2$'
	[[ $(cubicctl status --name "$P") != *initial_window* ]]

	inside cubicctl config --name "$P" >"$TMP/conf"
	inside cubicctl load --config "$TMP/conf" | grep 'already loaded'
	refused 1 'has no fill' cubicctl set --name "$P" fill=off
	refused 1 "cubicctl upgrade --name $P" cubicctl set --name "$P" preset=adaptive
	cubicctl set --name "$P" preset=rfc9438
	same "$(param "$P" policer)" off
	cubicctl set --name "$P" preset=default
	cubicctl upgrade --name "$P" | grep -x "$P: initial_window is new, and is auto"
}

@test "a profile of layout 2 is upgraded in place, and preset=rfc9438 keeps the kernel's window" {
	load_old 2
	cubicctl upgrade --name "$P"
	same "$(cubicctl get --name "$P" | xargs)" "$KEPT2 initial_window=kernel fill=off queue_target=off"
	generations_are 'map([.layout, .max_flows])' '[[3,321],[2,321]]'
	finish_transfer "$PID"
	new_flows_are_current
}

@test "a file that release 0.2.0 stored means what it meant" {
	stored=$BATS_TEST_DIRNAME/stored.conf
	run -0 cubicctl check --config "$stored"
	same "$(grep -E '^(\[|initial_window)' <<<"$output" | xargs)" \
		'[plain] initial_window = kernel [web] initial_window = auto [assign web]'
	same "$(grep -vE '^(initial_window|fill|queue_target) ' <<<"$output")" "$(<"$stored")"
	# Keys that were chosen one by one say nothing of the others.
	config '[a]' pacing=off rapid_start=off regrow=off keep_window=off resume=off
	cubicctl check --config "$TMP/conf" | grep -x 'initial_window = auto'
}
