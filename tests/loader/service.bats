#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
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

rules_are() {
	same "$(cubicctl rules --json | jq -r 'map("\(.algorithm):\(.selector.port)") | sort | join(" ")')" "$1"
}

@test "a file's rules are started, reloaded and stopped, and those from before come back" {
	cubicctl assign reno --port 1
	cubicctl assign reno --port 2
	config "[assign $P]" 'port = 2' "[assign $P]" 'to = any' "[$P]"
	unit Start
	rules_are "reno:1 $P:2 $P:null"
	cgroup_command "$CUBIC_RULES_CGROUP"
	start_sockets transfer -
	same "$ALGORITHM" "$P"

	config "[$P]" "[assign $P]" 'port = 3'
	unit Reload
	rules_are "reno:1 $P:3"
	rm "$TMP/conf"
	unit Stop
	rules_are 'reno:1 reno:2'
	nothing_is_left
}

@test "a rule that cannot be made stops the whole file, and a file without rules leaves them" {
	config "[$P]" '[assign no_such_one]' 'port = 1'
	run ! unit Start
	[[ $output == *no_such_one* ]]
	nothing_is_left

	config '[assign reno]' 'port = 1'
	cubicctl load --config "$TMP/conf"
	cubicctl load --config <(echo "[$P]")
	cubicctl unload --config <(echo "[$P]")
	rules_are reno:1
	cubicctl unload --config "$TMP/conf"
	same "$(attached_to "$CUBIC_RULES_CGROUP")" ''
}

@test "the printed config and the metrics have the rules, and unload mentions them" {
	cubicctl load --name "$P"
	mkdir "$CGROUPS$CUBIC_RULES_CGROUP/a #b"
	cubicctl assign "$P" --cgroup "$CUBIC_RULES_CGROUP/a #b" --port 7 --to 2001:db8::/32
	cubicctl metrics >"$TMP/metrics"
	promtool check metrics <"$TMP/metrics"
	grep "^cubic_rule.*algorithm=\"$P\"" "$TMP/metrics"
	before=$(cubicctl rules --json | jq -c 'map([.algorithm, .selector])')
	# It fails while another test has a profile of an unknown layout.
	wait_until cubicctl config >"$TMP/all"
	sed -n '/^\[assign /,$p' "$TMP/all" >"$TMP/conf"
	cubicctl unassign --all
	cubicctl load --config "$TMP/conf"
	same "$(cubicctl rules --json | jq -c 'map([.algorithm, .selector])')" "$before"
	run -0 cubicctl unload --name "$P"
	[[ $output == *'still named by 1 rule'* ]]
}

@test "profiles need no cgroup2" {
	config "[$P]"
	# shellcheck disable=SC2016 # for the inner shell
	run -0 --separate-stderr unshare --mount bash -ec 'umount --all --lazy --types cgroup2
		mount -t tmpfs none /run/cubicctl
		cubicctl start --config "$0"; cubicctl metrics
		for _ in {1..600}; do cubicctl config && break; sleep 0.2; done; cubicctl stop' "$TMP/conf"
	# shellcheck disable=SC2154
	[[ $output == *"$P: loaded"*"[$P]"*"$P: unloaded" && $stderr != *cgroup* ]]
}
