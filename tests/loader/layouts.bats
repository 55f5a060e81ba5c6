#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# A profile that the first release loaded, with open connections. layout1.bpf.c is the sample.

load helpers

KEPT='beta=0.8 beta_ecn=0.85 c=2 alpha=0.529 w_max_scale=1.25 fast_convergence=off reno_friendly=off'
KEPT+=' decrease_from=flight slow_start=limited max_ssthresh=77 curve=lincubic multipath=mpcubic'

# Registers the sample as P, makes it the default, and starts a transfer on it.
load_old() {
	LC_ALL=C sed "s/NAME_OF_TEST/$P/" "$BUILD/obj/tests/loader/layout1.bpf.o" >"$TMP/old.o"
	bpftool struct_ops register "$TMP/old.o"
	inside cubicctl load --name "$P" --default
	start_sockets transfer -
}

@test "a profile of layout 1 is listed, read, tuned and unloaded" {
	load_old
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

# bats test_tags=all-kernels
@test "a profile of layout 1 is upgraded in place, with its parameters" {
	load_old
	old=$PID
	run -0 cubicctl upgrade --name "$P"
	[[ $output == *"$P: resume is new, and is "* && $output != *' was '* ]]
	[[ $(cubicctl get --name "$P" | xargs) == "$KEPT pacing="* ]]
	new_flows_are_current
	cubicctl set --name "$P" beta=0.6 pacing=always
	generations_are 'map([.layout, .max_flows, .params.beta, .params.pacing, .params.c])' \
		'[[2,321,0.6,"always",2],[1,321,0.6,null,2]]'
	finish_transfer "$old"
	cubicctl unload --name "$P"
	default_is reno
}

@test "load --replace upgrades it too, and one that fails puts it back" {
	load_old
	run -1 inside env LD_PRELOAD="$BUILD/tests/loader/fault.so" FAULT=sysctl FAULT_AT=1 \
		cubicctl load --name "$P" --replace
	generations_are 'map([.layout, .state])' '[[1,"active"]]'
	cubicctl load --name "$P" --replace preset=rfc9438 slow_start=limited
	[[ $(cubicctl get --name "$P" | xargs) == "$KEPT pacing=off "* ]]
	finish_transfer "$PID"
}
