#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#
# What a profile costs with 5,000 and 50,000 connections. Needs root.
#   scale.sh time    how long listing them takes, beside `ss`, and how long a swap lacks the name
#   scale.sh memory  kernel memory, beyond what the same sockets take with Reno; in a guest only
set -euo pipefail

# A network namespace of its own, so that nothing else is counted or touched.
[[ ${2-} == --inside ]] || exec unshare --net "$0" "${1:?time or memory}" --inside
ip link set lo up

build=$(dirname "$0")/../../build
cubicctl=$build/cubicctl sockets=$build/tests/loader/sockets
name=scale$$ per_process=5000 runs=5 swaps=21 holders=()
ulimit -n $((2 * per_process + 100))
work=$(mktemp -d)

clean_up() {
	((${#holders[@]} == 0)) || kill "${holders[@]}" || true
	wait
	"$cubicctl" unload --name "$name" >/dev/null 2>&1 || true
	rm -rf "$work"
}
trap clean_up EXIT

# Starts `sockets` with these arguments, and leaves its further output on descriptor $from.
start() {
	mkfifo "$work/pipe"
	"$sockets" "$@" >"$work/pipe" &
	holders+=($!)
	exec {from}<"$work/pipe"
	rm "$work/pipe"
	read -r -u "$from"
}

grow_to() {
	while ((${#holders[@]} * per_process < $1)); do
		start hold "$name" "$per_process"
	done
}

median_ms() {
	local run began

	for ((run = 0; run < runs; run++)); do
		began=${EPOCHREALTIME/[.,]/}
		"$@" >"$work/output"
		echo $(((${EPOCHREALTIME/[.,]/} - began) / 1000))
	done | sort -n | sed -n "$((runs / 2 + 1))p"
}

measure_gap() {
	local swap

	for ((swap = 0; swap < swaps; swap++)); do
		start gap "$name"
		"$cubicctl" load --name "$name" --replace >/dev/null
		kill "${holders[-1]}"
		unset 'holders[-1]'
		cat <&"$from" >>"$work/gaps"
	done
	sort -n -o "$work/gaps" "$work/gaps"
	echo "name missing in $swaps swaps: median $(sed -n "$((swaps / 2 + 1))p" "$work/gaps") us," \
		"longest $(tail -1 "$work/gaps") us"
}

measure_time() {
	local count json_ms

	echo "Linux $(uname -r), $(nproc) CPUs; medians of $runs runs"
	"$cubicctl" load --name "$name" >/dev/null
	measure_gap
	printf '%8s %14s %10s %10s %10s %24s\n' flows 'flows --json' flows metrics 'ss -tin' 'why --json, less its 1 s'
	for count in 5000 50000; do
		grow_to "$count"
		json_ms=$(median_ms "$cubicctl" flows --name "$name" --json)
		jq -e "length == $count" "$work/output" >/dev/null
		printf '%8d %11d ms %7d ms %7d ms %7d ms %21d ms\n' "$count" "$json_ms" \
			"$(median_ms "$cubicctl" flows --name "$name")" \
			"$(median_ms "$cubicctl" metrics)" \
			"$(median_ms ss -tin)" \
			$(($(median_ms "$cubicctl" why --time 1 --json) - 1000))
	done
}

# Elements of hash maps and of socket storage come from the general slabs.
slab_bytes() {
	awk '/^kmalloc-/ { sum += $2 * $4 } END { printf "%.0f\n", sum }' /proc/slabinfo
}

# The kernel's own account of all programs and maps.
bpf_bytes() {
	(bpftool -j prog show && bpftool -j map show) | jq -s '[.[][].bytes_memlock] | add // 0'
}

# Has every connection lose a byte and time out, which gives it the state kept for undo.
congest() {
	nft 'add table ip lose; add chain ip lose in { type filter hook input priority 0; policy drop; }'
	kill -USR1 "${holders[@]}"
	while sleep 1; do
		"$cubicctl" flows --name "$name" --json >"$work/output"
		grep -q '"timeouts":0,' "$work/output" || break
	done
	nft delete table ip lose
}

measure_memory() {
	local before count socket_bytes

	: "${CUBIC_GUEST:?this needs a machine that does nothing else, so run it under cubic-guest}"
	before=$(bpf_bytes)
	"$cubicctl" load --name "$name" >/dev/null
	echo "Linux $(uname -r); idle profile: $((($(bpf_bytes) - before) / 1024)) KiB"

	before=$(slab_bytes)
	start hold reno "$per_process"
	socket_bytes=$((($(slab_bytes) - before) / per_process))
	kill "${holders[@]}"
	wait
	holders=()
	sleep 3

	before=$(slab_bytes)
	for count in 5000 50000; do
		grow_to "$count"
		echo "$count flows: $((($(slab_bytes) - before) / count - socket_bytes)) bytes each"
	done
	congest
	echo "after a congestion event: $((($(slab_bytes) - before) / count - socket_bytes)) bytes each"
}

"measure_$1"
