#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# Loading, tuning and unloading, and profiles as defaults.

load helpers

@test "loading twice changes nothing, and other values are refused" {
	cubicctl load --name "$P" beta=0.8
	before=$(generations .)
	cubicctl load --name "$P" beta=0.8
	cubicctl load --name "$P"
	refused 1 'already loaded with beta=0.8' cubicctl load --name "$P" beta=0.6
	refused 1 'needs --replace' cubicctl load --name "$P" --max-flows 9
	generations_are . "$before"
}

@test "set applies every key or none" {
	cubicctl load --name "$P" alpha=2
	refused 2 'out of range' cubicctl set --name "$P" c=2 beta=1
	same "$(param "$P" c)" 0.4
	cubicctl set --name "$P" --force c=2 beta=1 reno_friendly=no
	cubicctl set --name "$P" w_max_scale=1.5
	same "$(cubicctl get --name "$P" --json | jq -c '[.beta, .c, .alpha, .reno_friendly]')" \
		'[1,2,2,false]'
}

@test "sets made at once lose no key, and a reader never sees half of one" {
	cubicctl load --name "$P" beta=0.5 c=0.5
	pids=()
	for value in 0.{2..9}; do
		cubicctl set --name "$P" beta="$value" c="$value" &
		pids+=($!)
		cubicctl get --name "$P" --json >"$TMP/seen$value" &
		pids+=($!)
	done
	for change in alpha=3 w_max_scale=2 max_ssthresh=7; do
		cubicctl set --name "$P" "$change" &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do wait "$pid"; done
	jq -se 'length == 8 and all(.beta == .c)' "$TMP"/seen*
	generations_are '.[0].params | [.alpha, .w_max_scale, .max_ssthresh]' '[3,2,7]'
}

@test "values written by hand read as the flows see them, and set repairs them" {
	cubicctl load --name "$P"
	defaults=$(cubicctl get --name "$P")
	id=$(map_id .data.tuning)
	size=$(bpftool -j map show id "$id" | jq .bytes_value)
	mapfile -t garbage < <(yes 255 | head -n "$size")
	bpftool map update id "$id" key 0 0 0 0 value "${garbage[@]}"
	same "$(cubicctl get --name "$P")" "$defaults"
	cubicctl set --name "$P" beta=0.6
	same "$(bpftool -j map dump id "$id" |
		jq -c '[.. | .tuning? | objects | .generation, .slots[0].beta, .slots[0].c]')" '[0,600,400]'
}

@test "two profiles have their own parameters and flows, by socket option and by route" {
	other=$(new_profile_name)
	cubicctl load --name "$P" beta=0.8
	cubicctl load --name "$other" beta=0.6
	start_sockets transfer "$other"
	inside ip route replace local 127.0.0.1 dev lo table local congctl "$P"
	start_sockets transfer -
	same "$ALGORITHM $(param "$P" beta) $(param "$other" beta)" "$P 0.8 0.6"
	same "$(flows "map(.sport == $PORT or .dport == $PORT)")" '[true,true]'
	same "$(P=$other flows length)" 2

	# The route holds the name, and no generation.
	cubicctl load --name "$P" --replace
	new_flows_are_current
	cubicctl unload --name "$P"
	start_sockets transfer -
	same "$ALGORITHM" reno
}

@test "unload gives each namespace its own earlier default" {
	other=$(new_profile_name) second=$(new_netns) by_hand=$(new_netns) moved_on=$(new_netns)
	cubicctl load --name "$other"
	NS=$second set_default "$other"
	inside cubicctl load --name "$P" --default
	inside cubicctl load --name "$P" --default
	NS=$second inside cubicctl load --name "$P" --default
	NS=$by_hand set_default "$P"
	NS=$moved_on inside cubicctl load --name "$P" --default
	NS=$moved_on set_default "$other"
	default_is "$P"

	cubicctl unload --name "$P"
	default_is reno
	NS=$second default_is "$other"
	NS=$moved_on default_is "$other"
	NS=$by_hand default_is "$(sysctl -n net.ipv4.tcp_congestion_control)"
	wait_until generations_are length 0
}

@test "a namespace that has a process but no name is found too" {
	spawn unshare --net sh -c "cubicctl load --name $P --default >$TMP/loaded && exec sleep 600"
	wait_until test -s "$TMP/loaded"
	cubicctl unload --name "$P"
	wait_until generations_are length 0
}

@test "profiles that displaced each other can be unloaded in any order" {
	other=$(new_profile_name)
	inside cubicctl load --name "$P" --default
	inside cubicctl load --name "$other" --default
	inside cubicctl load --name "$P" --default
	cubicctl unload --name "$other"
	default_is "$P"
	cubicctl unload --name "$P"
	default_is reno
}

@test "a full record of earlier defaults is cleared of the namespaces that are gone" {
	second=$(new_netns)
	inside cubicctl load --name "$P" --default
	id=$(map_id cubic_defaults)
	printf "map update id $id key %s 0 0 0 0 0 255 value 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n" \
		{1..63}" "{0..64}" " >"$TMP/batch"
	bpftool batch file "$TMP/batch"
	NS=$second inside cubicctl load --name "$P" --default
	same "$(bpftool -j map dump id "$id" | jq length)" 2
	cubicctl unload --name "$P"
	default_is reno
}

@test "unload frees a namespace from a profile that bpftool unregistered" {
	inside cubicctl load --name "$P" --default
	bpftool struct_ops unregister id "$(generations '.[0].generation')"
	generations_are 'map(.state)' '["draining"]'
	cubicctl unload --name "$P"
	default_is reno
}
