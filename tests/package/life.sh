#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# What life.bats runs on its machine, in a folder with the packages. $1 is the tree, to be hidden.
set -euo pipefail
((CUBIC_GUEST))
trap 'echo "life.sh: failed at line $LINENO: $BASH_COMMAND" >&2' ERR

readonly IPV4=/proc/sys/net/ipv4 UNIT_LINK=/etc/systemd/system/sysinit.target.wants/cubicctl.service

same() {
	[[ $1 == "$2" ]] || ! echo "got '$1', expected '$2'" >&2
}

# Prints the algorithm of a connection that chooses none. Arguments are a command to make it under.
algorithm() {
	"$@" sh -c 'exec ./sockets transfer -' | {
		read -r _ name _
		pkill -x sockets
		cat >/dev/null
		echo "$name"
	}
}

in_service() {
	sh -c 'echo $$ >/sys/fs/cgroup/system.slice/web.service/cgroup.procs && exec "$@"' sh "$@"
}

generations() {
	cubicctl status --json | jq -c 'map(select(.state == "active").generation)'
}

kernel_state() {
	cat $IPV4/tcp_{available_,}congestion_control
	bpftool cgroup tree /sys/fs/cgroup | grep sock_ops || true
}

# No copy of cubicctl but the package's, and a database that is quick to read. It keeps base-files,
# or dpkg would take /lib for ours.
prepare() {
	umount /usr/lib/cubicctl
	rm -rf /usr/{sbin,lib}/cubicctl /usr/lib/systemd/system/cubicctl.service /etc/cubicctl.conf \
		/usr/sbin/policy-rc.d
	mount -t tmpfs hidden "$1"
	mkdir -p dpkg/info
	sed -n '/^Package: base-files$/,/^$/p' /var/lib/dpkg/status >dpkg/status
	cp /var/lib/dpkg/info/{base-files.list,format} dpkg/info
	mount --bind dpkg /var/lib/dpkg
	printf '[Service]\nExecStart=sleep infinity\n' >/etc/systemd/system/web.service
}

prepare "$1"
before=$(kernel_state) default=$(<$IPV4/tcp_congestion_control)
dpkg --force-depends --install ./*.deb 2>/dev/null
same "$(kernel_state)" "$before"
[[ ! -L $UNIT_LINK ]]

echo '# load'
printf 'default = on\n[bulk]\nbeta = 0.8\n' >>/etc/cubicctl.conf
systemctl enable --now cubicctl web.service 2>/dev/null
same "$(algorithm)" cubic9438

echo '# assign'
cubicctl assign bulk --unit web.service
same "$(algorithm in_service)" bulk

echo '# upgrade: the package changes nothing that runs, and the command all of it'
loaded=$(generations)
dpkg --force-depends --install cubicctl_*.deb 2>/dev/null
same "$(generations)" "$loaded"
[[ -L $UNIT_LINK ]]
cubicctl upgrade
same "$(generations | jq -c "[length, (. - $loaded | length)]")" '[2,2]'
[[ $(cubicctl get --name bulk) == *beta=0.8$'\n'* ]]
same "$(algorithm in_service) $(algorithm)" 'bulk cubic9438'

echo '# stop'
systemctl stop cubicctl
same "$(algorithm in_service) $(algorithm)" "$default $default"

echo '# purge, with the unit running, its file broken, and more loaded by hand'
systemctl start cubicctl
cubicctl load --name by_hand
cubicctl assign by_hand --port 8080
echo 'beta = 0,7' >>/etc/cubicctl.conf
mapfile -t files < <(grep -h cubic /var/lib/dpkg/info/cubic*.list)
dpkg --purge cubicctl cubic-ui cubic-lab
same "$(kernel_state)" "$before"
((${#files[@]} > 20))
same "$(ls -d "${files[@]}" 2>/dev/null)" ''
same "$(find /run /etc/systemd /var/lib/{dpkg,systemd} -name '*cubic*')" ''
same "$(systemctl list-units --all --no-legend 'cubic*')" ''
