# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# What the demo's scripts share. Each defines `undo`, which must be safe to call at any point.

BUILD=$(cd "${0%/*}/../.." && pwd)/build
PATH=$BUILD:$PATH:/usr/sbin:/sbin
signalled='' loaded=()

fail() {
	echo "${0##*/}: $1" >&2
	exit "${2:-1}"
}

# Loads profile $1 with the other arguments, to be unloaded at the end.
load_profile() {
	loaded+=("$1")
	cubicctl load --name "$@"
}

clean_up() {
	local name

	# The reader of our output may have gone too.
	trap '' INT TERM HUP PIPE
	# shellcheck disable=SC2046 # One word for each job.
	{ kill $(jobs -p) || true; wait; } 2>/dev/null
	undo
	for name in "${loaded[@]}"; do
		cubicctl unload --name "$name" &>/dev/null || true
	done
}

# From here on, the jobs are stopped and `undo` is called however the script ends.
begin() {
	((EUID == 0)) || fail "loading the controller needs root; use sudo"
	trap clean_up EXIT
	# A signal is only noted. If it made the shell exit, a second one could cut clean_up short.
	trap 'signalled=yes' INT TERM HUP PIPE
}

# Waits up to $2 seconds for job $1, and returns its status.
await() {
	local deadline=$((SECONDS + $2))

	while [[ -d /proc/$1 && ! $signalled ]]; do
		((SECONDS < deadline)) || fail "the traffic has not ended after $2 s"
		sleep 0.1 || true
	done
	[[ ! $signalled ]] || exit 130
	wait "$1"
}
