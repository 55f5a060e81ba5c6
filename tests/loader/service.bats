#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# start, reload and stop, as the unit runs them, and the running state as a config file.

load helpers

# Runs the unit's command for $1 on $TMP/conf in NS, with a record apart from this machine's.
unit() {
	local command

	command=$(sed -n "s|^Exec$1=/usr/sbin/||p" "$ROOT/tools/package/cubicctl.service")
	mkdir -p "$TMP/started"
	# shellcheck disable=SC2174 # /run exists
	mkdir -pm 700 /run/cubicctl /run/cubicctl/started
	inside unshare --mount sh -c "mount --bind $TMP/started /run/cubicctl/started &&
		${command/\/etc\/cubicctl.conf/$TMP/conf}"
}

nothing_is_left() {
	default_is reno
	run ! registered "$P"
	same "$(ls -A "$TMP/started")" ''
}

@test "stopping undoes the start, after the file was edited, broken or removed" {
	bystander=$(new_profile_name)
	cubicctl load --name "$bystander"
	for edit in "config [$bystander]" 'config beta=0,7' "rm $TMP/conf"; do
		config "[$P]" 'default = on'
		unit Start
		default_is "$P"
		$edit
		unit Stop
		nothing_is_left
	done
	registered "$bystander"
}

@test "stopping undoes the reloads too, and one that failed left no trace" {
	second=$(new_profile_name) third=$(new_profile_name)
	config "[$P]" 'default = on'
	unit Start
	config "[$second]" 'default = on'
	unit Reload
	config "[$third]" '[reno]'
	run -1 unit Reload
	cubicctl load --name "$third"
	unit Stop
	nothing_is_left
	run ! registered "$second"
	registered "$third"
}

@test "a start says what it changed in a profile that was loaded, and stopping puts that back" {
	other=$(new_profile_name)
	inside cubicctl load --name "$P" --default beta=0.8
	config "[$P]"
	run -0 unit Start
	[[ $output == *"$P: beta was 0.8, and is now 0.7"* && $output == *"was $P, and is now reno"* ]]
	config "[$P]" "[$other]" 'default = on'
	unit Reload
	unit Stop
	same "$(param "$P" beta)" 0.8
	default_is "$P"
	cubicctl unload --name "$P"
	nothing_is_left
}

@test "a unit that was started without a record stops, also after a reload" {
	config "[$P]" 'default = on'
	for action in true 'unit Reload'; do
		inside cubicctl load --config "$TMP/conf"
		$action
		unit Stop
		nothing_is_left
	done
}

@test "the printed config changes nothing when it is loaded, and brings the state back" {
	inside cubicctl load --name "$P" --default --max-flows 77 --force beta=1 curve=lincubic
	inside cubicctl config --name "$P" >"$TMP/conf"
	state() { inside cubicctl status --name "$P" --json | jq -c '.[0] | [.default, .max_flows, .params]'; }
	before=$(state)
	same "$(inside cubicctl load --config "$TMP/conf" 2>&1)" \
		"$P: already loaded, and the default of this network namespace"
	cubicctl unload --name "$P"
	unit Start
	same "$(state)" "$before"
}
