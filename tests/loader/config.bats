#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# Loading and reloading a config file.

load helpers

@test "a reload tunes, resets and adds, and hands the default over and back" {
	other=$(new_profile_name)
	config "[$P]" 'beta = 0.8' 'c = 2' 'default = yes'
	inside cubicctl load --config "$TMP/conf"
	default_is "$P"
	generation=$(generations '.[0].generation')

	config "[$P]" 'beta = 0.6' "[$other]" 'default = on'
	inside cubicctl load --config "$TMP/conf"
	generations_are 'map([.generation, .params.beta, .params.c])' "[[$generation,0.6,0.4]]"
	default_is "$other"

	config "[$P]" "[$other]"
	inside cubicctl load --config "$TMP/conf"
	default_is reno
	cubicctl unload --config "$TMP/conf"
	run ! registered "$P"
	run ! registered "$other"
}

@test "a reload leaves alone a default that it did not set" {
	config "[$P]"
	cubicctl load --config "$TMP/conf"
	set_default "$P"
	inside cubicctl load --config "$TMP/conf"
	default_is "$P"
}

@test "--name picks one section, and the command line wins over it" {
	other=$(new_profile_name)
	config "[$other]" "[$P]" 'beta = 0.8' 'c = 2'
	refused 2 'say with --name' cubicctl load --config "$TMP/conf" c=3
	refused 2 'has no section' cubicctl load --config "$TMP/conf" --name absent
	cubicctl load --config "$TMP/conf" --name "$P" c=3
	same "$(param "$P" beta) $(param "$P" c)" '0.8 3'
	run ! registered "$other"
}

@test "a fault in the last section applies nothing" {
	other=$(new_profile_name)
	cubicctl load --name "$P"
	config "[$P]" 'beta = 0.6' "[$other]" 'c = 0,5'
	refused 2 "$TMP/conf: line 4: c: '0,5' has a decimal comma" cubicctl load --config "$TMP/conf"
	config "[$P]" 'beta = 0.6' "[$other]" '[reno]'
	refused 1 'taken by another algorithm' cubicctl load --config "$TMP/conf"
	same "$(param "$P" beta)" 0.7
	run ! registered "$other"
}

@test "a reload that fails or is killed at any step is all or nothing" {
	other=$(new_profile_name)
	cubicctl load --name "$P"
	config "[$P]" 'beta = 0.6' "[$other]"
	for fault in fail kill; do
		for ((step = 1; ; step++)); do
			run env LD_PRELOAD="$BUILD/tests/loader/fault.so" FAULT=$fault FAULT_AT=$step \
				cubicctl load --config "$TMP/conf"
			cubicctl set --name "$P" c=0.4
			if registered "$other"; then
				((status != 1))
				same "$(param "$P" beta)" 0.6
				cubicctl unload --name "$other"
				cubicctl set --name "$P" beta=0.7
			else
				((status != 0))
				same "$(param "$P" beta)" 0.7
			fi
			[[ $output == *'fault injected'* ]] || break
		done
		((step > 5))
	done
}

@test "files that are missing, empty or endless are refused" {
	refused 1 'No such file' cubicctl check --config "$TMP/absent"
	refused 1 'Is a directory' cubicctl check --config "$TMP"
	refused 2 'has no profile' cubicctl check --config /dev/null
	refused 2 '1024 KiB' cubicctl check --config /dev/zero
}

@test "a file saved on Windows reads like the original" {
	sample=$BATS_TEST_DIRNAME/sample.conf
	run -0 cubicctl check --config "$sample"
	[[ $output == '[web]'*'c = 1.25'*'[bulk]'*'max_flows = 200000' ]]
	sed 's/$/\r/' "$sample" | iconv -t UTF-16 >"$TMP/conf"
	same "$(cubicctl check --config "$TMP/conf")" "$output"
}
