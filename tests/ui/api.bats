#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The API as a script uses it, against real profiles and flows.
# bats file_tags=untimed

load server

@test "profiles have cubicctl's parameters, and totals" {
	use_new_name
	cubicctl load --name "$NAME" beta=0.8 curve=lincubic
	start_sockets "$(new_netns)" hold "$NAME" 3

	api profiles
	answered 200 "length == 1 and .[0].params == $(cubicctl get --name "$NAME" --json)"
	answered 200 '.[0] | .state == "active" and .flows == 3 and .totals.flows_opened == 3'
	cubicctl unload --name "$NAME"
	api profiles
	answered 200 '.[0].state == "draining"'
	put '{"beta": 0.5}'
	answered 200 '.beta == 0.5'
}

@test "PUT changes the keys given and no others" {
	cubicctl set --name "$NAME" c=2

	put '{"beta": 0.30000000000000004, "alpha": 5e-1, "reno_friendly": false, "curve": "lincubic"}'
	answered 200 '[.beta, .alpha, .reno_friendly, .curve, .c] == [0.3, 0.5, false, "lincubic", 2]'
	answered 200 ". == $(cubicctl get --name "$NAME" --json)"
	put '{"beta": 1}'
	refused 400 'out of range'
	api "profiles/$NAME?force=1" -X PUT -d '{"beta": 1}'
	answered 200 '.beta == 1'
}

@test "a PUT with any fault names it and changes nothing" {
	local body cause

	while IFS='|' read -r body cause; do
		put "$body"
		refused 400 "$cause"
	done <<-'EOF'
		{"beta": 0.5, "c": 41}|c: '41' is out of range
		{"beta": 0.5, "c": 0.0125}|more than 3 decimal places
		{"beta": 0.5, "c": NaN}|c:
		{"beta": 0.5, "c": true}|not a decimal number
		{"beta": 0.5, "c": null}|c must be a number
		{"beta": 0.5, "c": []}|c must be a number
		{"beta": 0.5, "<b>\"": 1}|unknown key '<b>"'
		{"beta": 0.5, "BETA": 0.6}|given twice
		{"beta\u0000x": 0.5}|NUL
		{"beta": 0.5} {}|must be a JSON object
		{"beta": 0.5|must be a JSON object
		beta=0.5|must be a JSON object
		0.5|must be a JSON object
		|must be a JSON object
	EOF
	parameter_is beta 0.7
	api "profiles/$NAME" -d '{"beta": 0.5}'
	refused 405 method
	[[ $(header Allow) == PUT ]]
}

@test "flows are cubicctl's, and can be paged, filtered and looked up" {
	local port keys
	start_sockets "$(new_netns)" hold "$NAME" 5

	api flows
	answered 200 "(map(del(.key, .rate_bps)) | sort) == ($(cubicctl flows --name "$NAME" --json) | sort)"
	port=$(jq 'map(.sport) | sort[3]' "$BATS_TEST_TMPDIR/body")
	keys=$(jq -r '.[:2] | map(.key) | join(",")' "$BATS_TEST_TMPDIR/body")

	api 'flows?sort=src&order=desc&offset=1&limit=2'
	answered 200 "length == 2 and .[0].sport == $port"
	[[ $(header X-Total-Count) == 5 ]]
	api "flows?filter=$NAME+127.0.0.1:$port"
	answered 200 "map(.sport) == [$port]"
	api "flows?key=$keys,1-1"
	answered 200 "map(.key) | join(\",\") == \"$keys\""
	api "flows?filter=$(printf '%%F0%%9F%%8C%%8D%.0s' {1..200})"
	answered 200 '. == []'
}

@test "a wrong argument is named" {
	local query cause

	while read -r query cause; do
		api "flows?$query"
		refused 400 "$cause"
	done <<-EOF
		sort=colour sort: 'colour'
		limit=-1 limit: '-1'
		limit limit has no value
		port=80 unknown argument 'port'
		key=12 key must be
		key=1-1&limit=1 unknown argument 'limit'
		filter=$(printf '%0201d' 0) longer than 200
	EOF
	for query in cwnd=3 cwnd=100001 rtt_ms=0 rtt_ms=2001 seconds=0 seconds=121 event=flood; do
		api "preview?$query" -d '{}'
		refused 400 "${query%=*}: '${query#*=}'"
	done
}

@test "a preset is what cubicctl makes of it, and keys beside it win" {
	cubicctl set --name "$NAME" preset=rfc9438
	api presets
	answered 200 "keys == [\"adaptive\", \"default\", \"rfc9438\"] and .rfc9438.pacing == \"off\" and
		(.rfc9438 | inside($(cubicctl get --name "$NAME" --json)))"
	put '{"resume": false, "preset": "default"}'
	answered 200 '.resume == false and .slow_start == "fullpipe"'
	put '{"preset": "adaptive", "queue_target": "0.05s", "initial_window": 30}'
	answered 200 '[.fill, .queue_target, .initial_window] == [true, "50ms", 30]'
}

@test "a name that is not loaded is pointed out, with those that are" {
	NAME=$(new_profile_name)
	restart_server --name "$NAME" 2>"$BATS_TEST_TMPDIR/said"
	grep "$NAME is not loaded" "$BATS_TEST_TMPDIR/said"
	put '{"beta": 0.5}'
	refused 404 'is not loaded'
	api machine
	answered 200 ".hostname == \"$HOSTNAME\" and .absent == [\"$NAME\"] and any(.others[]; . == \"$SHARED\")"
	cubicctl load --name "$NAME"
	api machine
	answered 200 '.absent + .others == []'
}

@test "the preview follows the parameters sent" {
	api 'preview?cwnd=100' -d '{"beta": 0.9}'
	answered 200 '.cubic[:2] == [[0, 100], [0, 90]] and .reno[1] == [0, 50]'
}

@test "a profile with an unknown map layout is listed, but neither read nor changed" {
	local newer=$BATS_TEST_TMPDIR/newer

	use_new_name
	# A cubicctl whose controller has layout 99 after its magic number.
	install "$BUILD/cubicctl" "$newer"
	LC_ALL=C sed -i -E 's/(8349)[^\x00](\x00{3})/\1\x63\2/' "$newer"
	"$newer" load --name "$NAME"

	api profiles
	answered 200 'map(keys) == [["generation", "name", "state"]]'
	api flows
	answered 200 '. == []'
	put '{"beta": 0.5}'
	refused 409 'unknown map layout (99'
}
