#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# Which connections `why` and `flows --to` take in, and what they refuse.

load ../loader/helpers

# Prints how many connections `why` finds with these options.
found() {
	cubicctl why --time 0.1 --json "$@" | jq '.connections | length'
}

@test "why selects by namespace, port, prefix and cgroup" {
	start_sockets transfer -
	four=$PORT
	ADDRESS=::1 start_sockets transfer -
	six=$PORT
	cgroup_command "$CUBIC_RULES_CGROUP/a/b"
	ADDRESS=127.0.0.9 start_sockets hold - 3
	inode=$(stat -c %i "/run/netns/$NS")

	for netns in "$NS" "$inode" "/proc/$PID/ns/net"; do
		same "$(found --netns "$netns")" 10
	done
	same "$(found --netns "$NS" --port "$four")" 2
	same "$(found --netns "$NS" --port "$six" --to 127.0.0.0/8)" 0
	same "$(found --netns "$NS" --port "$four" --to 127.0.0.0/8)" 2
	same "$(found --netns "$NS" --to ::/0)" 2
	same "$(found --netns "$NS" --to 127.0.0.8/31)" 3
	same "$(found --netns "$NS" --to 127.0.0.10/31)" 0
	# A cgroup is looked for in every namespace.
	same "$(found --cgroup "$CUBIC_RULES_CGROUP/a")" 6
	mkdir "$CGROUPS$CUBIC_RULES_CGROUP/c"
	same "$(found --cgroup "$CUBIC_RULES_CGROUP/c")" 0
}

@test "why needs no privilege, and says when nothing is sent" {
	start_sockets hold - 2000
	# By its descriptor, as others may not be allowed into the tree.
	inside setpriv --reuid 65534 --regid 65534 --clear-groups /proc/self/fd/4 why --time 0.1 --json \
		4<"$BUILD/cubicctl" >"$TMP/json"
	same "$(jq -c '[.limit, (.connections | length, (map([.limit, .algorithm, .waiting_us]) | unique))]' \
		"$TMP/json")" '[null,4000,[["application","reno",0]]]'
	run -0 inside cubicctl why --time 0.1
	[[ $output == *'0 sending, 4000 idle'*'Nothing was waiting to be sent'* ]]
}

@test "why refuses bad input" {
	refused 2 --time cubicctl why --time 0
	refused 2 --time cubicctl why --time soon
	refused 2 port cubicctl why --port 70000
	refused 2 'not an address' cubicctl why --to example.org
	refused 2 'no cgroup' cubicctl why --cgroup "$CUBIC_RULES_CGROUP/none"
	refused 2 'no network namespace' cubicctl why --netns "$P"
	refused 1 'cannot enter network namespace 7' cubicctl why --netns 7
	refused 2 unexpected cubicctl why slow
}

@test "flows --to selects by the peer's prefix" {
	cubicctl load --name "$P"
	ADDRESS=127.0.0.9 start_sockets hold "$P" 3
	ADDRESS=::1 start_sockets hold "$P" 2
	same "$(flows length --to 127.0.0.8/31) $(flows length --to 127.0.0.10/31)" '3 0'
	same "$(flows length --to ::/0) $(flows length --to 0.0.0.0/0) $(flows length --to any)" '2 3 5'
	refused 2 'bits set' cubicctl flows --to 127.0.0.9/8
}
