# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# What a machine does, seen without cubicctl. It needs neither bats nor the tree.

same() {
	[[ $1 == "$2" ]] || ! echo "got '$1', expected '$2'" >&2
}

# Prints the algorithm of a connection that chooses none, once it has carried its bytes unharmed.
# SOCKETS is the program. Arguments are a command to run it under.
algorithm() {
	local name line

	coproc "$@" "$SOCKETS" transfer -
	exec {line}<&"${COPROC[0]}"
	read -r _ name _ <&"$line"
	kill "$COPROC_PID"
	grep -q ^intact <&"$line" && echo "$name"
}

kernel_state() {
	cat /proc/sys/net/ipv4/tcp_{available_,}congestion_control
	bpftool cgroup show /sys/fs/cgroup | grep sock_ops || true
}
