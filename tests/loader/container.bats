#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# Rules that are made from within a cgroup namespace.

load helpers

# contained SCRIPT: runs it with cgroup and mount namespaces of its own, and few capabilities.
contained() {
	in_cgroup "$CUBIC_RULES_CGROUP/container" env -u CUBIC_RULES_CGROUP unshare --cgroup --mount \
		setpriv --bounding-set -all,+sys_admin,+net_admin sh -ec "$1"
}

@test "fault 47: in a container a rule says that it covers only the container" {
	run -0 contained "umount --all --lazy --types cgroup2
		mount -t cgroup2 none $CGROUPS
		test \$(stat -c %i $CGROUPS) != 1
		cubicctl assign reno --port 1
		cubicctl rules"
	same "$(grep -c "cover only this container.*bind-mount the host's" <<<"$output")" 2
	same "$(attached_to "$CUBIC_RULES_CGROUP/container")" cubic_rules
}

# bats test_tags=guest-only,one-kernel
@test "fault 47: with the host's cgroups mounted in the container, a rule covers the host" {
	defer env -u CUBIC_RULES_CGROUP cubicctl unassign --all
	mkdir "$TMP/own" "$CGROUPS$CUBIC_RULES_CGROUP/web"
	run -0 contained "mount -t cgroup2 none $TMP/own
		mount -o remount,bind,ro $CGROUPS
		cubicctl assign cubic --cgroup $CUBIC_RULES_CGROUP/web"
	[[ $output != *container* ]]
	same "$(attached_to /)" cubic_rules
	cgroup_command "$CUBIC_RULES_CGROUP/web"
	start_sockets transfer -
	same "$ALGORITHM" cubic
}
