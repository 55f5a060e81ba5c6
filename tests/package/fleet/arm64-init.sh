#!/busybox sh
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=dash
# Process 1 of the arm64 guest, whose root has three static programs and no library. It prints lines
# of "@NAME TEXT", which arm64.bats judges. Any failure ends it, and with it the guest.
set -eu

tell() {
	local name="$1"

	shift
	"$@" >/told
	sed "s/^/@$name /" /told
}

# Tells, under the name $1, of a transfer with algorithm $2 from this shell's cgroup.
transfer() {
	: >/transfer
	sockets transfer "$2" >/transfer &
	until [ -s /transfer ]; do sleep 0.1; done
	sleep 1
	tell "$1_flows" cubicctl flows --json
	kill $!
	wait $!
	tell "$1" cat /transfer
}

/busybox mkdir -p /proc /sys /dev
/busybox mount -t proc proc /proc
export PATH=/
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
mount -t cgroup2 cgroup2 /sys/fs/cgroup
mkdir /run
ip link set lo up

tell kernel uname -rm
tell config cubicctl check --config /sample.conf
cubicctl load beta=0.8
transfer chosen cubic9438

mkdir /sys/fs/cgroup/web
cubicctl assign cubic9438 --cgroup /web
transfer outside -
echo $$ >/sys/fs/cgroup/web/cgroup.procs
transfer ruled -
echo $$ >/sys/fs/cgroup/cgroup.procs

cubicctl trial start reno cubic9438 --to 127.0.0.2
ADDRESS=127.0.0.2 sockets churn - 160
tell trial cubicctl trial report --json
tell status cubicctl status --json

cubicctl stop --all
tell left cat /proc/sys/net/ipv4/tcp_available_congestion_control
reboot -f
