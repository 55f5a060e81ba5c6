# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# Gives each test a profile with the defaults, NAME, and a cubic-ui that sees only that profile.

load ../common

UNDER=()

# Sets URL, BASE, PORT, TOKEN and SERVER, its process id. UNDER is a command to start it under.
start_server() {
	local printed=$BATS_TEST_TMPDIR/url

	: >"$printed"
	spawn "${UNDER[@]}" "$BUILD/tests/ui/cubic-ui" --port 0 "$@" >"$printed"
	SERVER=$!
	wait_until test -s "$printed"
	read -r URL <"$printed"
	BASE=${URL%/\?*} TOKEN=${URL#*token=}
	PORT=${BASE##*:}
	export URL BASE PORT TOKEN SERVER
}

# Loads the profile that a file's tests share. DEFAULTS are the keys that reset it.
load_shared_profile() {
	SHARED=$(new_profile_name)
	cubicctl load --name "$SHARED"
	DEFAULTS=$(cubicctl get --name "$SHARED" --json | jq -r 'to_entries[] | "\(.key)=\(.value)"')
	export SHARED DEFAULTS
}

setup_file() {
	BATS_TEST_TMPDIR=$BATS_FILE_TMPDIR load_shared_profile
}

teardown_file() {
	BATS_TEST_TMPDIR=$BATS_FILE_TMPDIR clean_up
}

setup() {
	export NAME=$SHARED
	# shellcheck disable=SC2086 # one word for each key
	cubicctl set --name "$NAME" $DEFAULTS >/dev/null
	start_server --name "$NAME"
}

# Makes NAME one that is not loaded, for a test that unloads it or leaves flows behind.
use_new_name() {
	NAME=$(new_profile_name)
	restart_server --name "$NAME"
}

# Starts it anew, with these options.
restart_server() {
	kill "$SERVER"
	wait "$SERVER"
	start_server "$@"
}

# The sanitizers report through the server's exit status.
teardown() {
	local status=0

	kill "$SERVER" 2>/dev/null || true
	wait "$SERVER" || status=$?
	clean_up
	return $status
}

# Requests path $1, with curl's further options. Sets CODE, and keeps the body and headers.
request() {
	CODE=$(curl -sS --noproxy '*' --path-as-is --max-time 20 -w '%{http_code}' \
		-o "$BATS_TEST_TMPDIR/body" -D "$BATS_TEST_TMPDIR/headers" "${@:2}" "$BASE$1")
	echo "$1: $CODE $(head -c 300 "$BATS_TEST_TMPDIR/body")"
}

# The same for /api/$1, with the token.
api() {
	request "/api/$1" -H "Authorization: Bearer $TOKEN" "${@:2}"
}

# Sends body $1 to the test's profile.
put() {
	api "profiles/$NAME" -X PUT --data-binary "$@"
}

# Whether the last answer had status $1, and a body for which jq's expression $2 is true.
answered() {
	[[ $CODE == "$1" ]] && jq -e "${2:-.}" "$BATS_TEST_TMPDIR/body" >/dev/null
}

# Whether the last answer had status $1, and an error that contains $2.
refused() {
	[[ $CODE == "$1" && $(jq -er .error "$BATS_TEST_TMPDIR/body") == *"$2"* ]]
}

# Prints header $1 of the last answer.
header() {
	sed -n "s/^$1: \(.*\)\r$/\1/p" "$BATS_TEST_TMPDIR/headers"
}

# Whether the kernel has value $2 for parameter $1.
parameter_is() {
	[[ $(cubicctl get --name "$NAME" --json | jq -r ".$1") == "$2" ]]
}

# Runs tests/loader/sockets in namespace $1 until the test ends, and waits until it is ready.
start_sockets() {
	local log

	log=$(mktemp -p "$BATS_TEST_TMPDIR")
	spawn ip netns exec "$1" "$BUILD/tests/loader/sockets" "${@:2}" >"$log"
	wait_until grep -q ready "$log"
}
