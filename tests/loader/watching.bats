#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# flows, events and metrics.

load helpers

lose_packets() {
	inside nft "add table ip lose; add chain ip lose in { type filter hook input priority 0; };
		add rule ip lose in tcp dport $PORT numgen inc mod 40 0 drop"
}

# Starts `cubicctl events` with these options, writing to $TMP/events. Sets LISTENER.
listen() {
	spawn cubicctl events --name "$P" "$@" >"$TMP/events" 2>"$TMP/notices"
	LISTENER=$!
}

lease_is_over() {
	bpftool -j map dump id "$1" | jq -e '[.. | .until_us? | numbers] == [0]'
}

@test "flows has the documented keys, tells namespaces apart, and filters" {
	second=$(new_netns)
	cubicctl load --name "$P"
	same "$(flows .)" '[]'
	NS=$second start_sockets transfer "$P"
	start_sockets transfer "$P"
	same "$(flows '["name", "netns", "src", "sport", "dst", "dport", "phase", "cwnd", "ssthresh",
		"w_max", "w_est", "k_ms", "srtt_us", "min_rtt_us", "congestion_events", "timeouts",
		"undos"] - (.[0] | keys)')" '[]'
	inode=$(stat -c %i "/run/netns/$NS")
	same "$(flows length)" 4
	same "$(flows 'map([.netns, .src]) | unique' --netns "$NS")" "[[$inode,\"127.0.0.1\"]]"
	same "$(flows length --netns "$inode" --port "$PORT")" 2
	same "$(flows length --port 1)" 0
	same "$(flows 'map(.phase) | unique' --phase slow_start)" '["slow_start"]'

	run -0 cubicctl flows --name "$P"
	[[ ${lines[0]} == *'CWND(seg)'*'SRTT(ms)'* && $output == *" $NS "* && $output == *" $second "* ]]
	same "$(awk '{ print length }' <<<"$output" | sort -u | wc -l)" 1
}

@test "flows shows which subflows belong together" {
	cubicctl load --name "$P"
	set_default "$P"
	inside ip mptcp limits set subflows 2
	inside ip mptcp endpoint add 127.0.0.2 subflow
	start_sockets transfer -
	start_sockets transfer - mptcp
	grouped() { same "$(flows 'group_by(.mptcp_token) | map(length)')" '[2,2,2]'; }
	wait_until grouped
	token=$(printf %08x "$(flows 'map(select(.src == "127.0.0.2"))[0].mptcp_token')")
	same "$(cubicctl flows --name "$P" | uniq -f 13 | grep -c " $token ")" 1
}

@test "flows reads more than one batch, and says what a full table leaves out" {
	cubicctl load --name "$P" --max-flows 4500
	start_sockets hold "$P" 5000
	run -0 --separate-stderr flows 'map(.id) | unique | length'
	same "$output" 4500
	# shellcheck disable=SC2154
	[[ $stderr == *'500 flows are not listed'* ]]
	generations_are '.[0] | [.flows, .totals.flows_unlisted]' '[5000,500]'
}

@test "a watch follows a profile through replacement and does not keep it alive" {
	cubicctl load --name "$P"
	spawn cubicctl flows --name "$P" --watch 0.05 --json >"$TMP/watch"
	start_sockets transfer "$P"
	cubicctl load --name "$P" --replace
	wait_until grep -q '"draining":true' "$TMP/watch"
	finish_transfer "$PID"
	wait_until generations_are length 1
	head -n 2 "$TMP/watch" | jq -se 'map(type) == ["array", "array"]'
}

@test "events streams losses, follows a replacement, and turns itself off" {
	cubicctl load --name "$P"
	listen --json
	start_sockets transfer "$P"
	lose_packets
	wait_until grep -q '"event":"loss"' "$TMP/events"
	finish_transfer "$PID"

	cubicctl load --name "$P" --replace
	start_sockets transfer "$P"
	lose_packets
	wait_until grep -q "\"dport\":$PORT,.*\"event\":\"loss\"" "$TMP/events"
	kill -INT "$LISTENER"
	wait "$LISTENER"
	jq -se '(map(.generation) | unique | length) == 2 and all(.event != "round")
		and all(.time_us / 1e6 - now | fabs < 300)
		and (map(select(.event == "loss")) | all(.phase == "recovery" and .cwnd_before > 0))' \
		"$TMP/events"
	lease_is_over "$(map_id .data.listener)"
}

@test "a second listener is told why not, until the first is killed" {
	load_with_rounds
	start_sockets transfer "$P"
	unwanted=$PORT
	start_sockets transfer "$P"
	listen --rounds
	wait_until grep -q ":$unwanted .* round " "$TMP/events"
	refused 1 'has a listener already' cubicctl events --name "$P"
	kill -KILL "$LISTENER"
	wait "$LISTENER" || true

	listen --rounds --port "$PORT"
	wait_until grep -q ":$PORT .* round " "$TMP/events"
	run ! grep ":$unwanted " "$TMP/events"
}

@test "events that a slow listener misses are counted and reported" {
	load_with_rounds
	start_sockets hold "$P" 5000
	listen --rounds
	wait_until test -s "$TMP/events"
	kill -STOP "$LISTENER"
	defer kill -CONT "$LISTENER"
	# However slow this machine is, the lease must outlast the burst.
	bpftool map update id "$(map_id .data.listener)" key 0 0 0 0 \
		value 255 255 255 255 255 255 255 0 1 0 0 0 0 0 0 0
	kill -USR1 "$PID"
	wait_until generations_are '.[0].totals.events_dropped > 1000' true
	kill -CONT "$LISTENER"
	wait_until grep -E "$P: [0-9]+ events dropped" "$TMP/notices"
}

@test "metrics pass promtool and count each generation apart" {
	cubicctl load --name "$P" beta=0.8
	start_sockets hold "$P" 3
	cubicctl load --name "$P" --replace
	cubicctl metrics >"$TMP/metrics"
	promtool check metrics <"$TMP/metrics"
	labels="profile=\"$P\",generation=\"$(generations '.[1].generation')\""
	grep -Fx "cubic_flows{$labels} 3" "$TMP/metrics"
	grep -Fx "cubic_flows_opened_total{$labels} 3" "$TMP/metrics"
	grep -Fx "cubic_phase_flows{$labels,phase=\"slow_start\"} 3" "$TMP/metrics"
	grep -F "cubic_parameters_info{$labels,beta=\"0.8\"" "$TMP/metrics"
	grep -F "cubic_profile_info{$labels,state=\"draining\"" "$TMP/metrics"
	same "$(grep -c "^cubic_flows{profile=\"$P\"" "$TMP/metrics")" 2
}
