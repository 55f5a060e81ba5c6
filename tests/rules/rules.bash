# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# Cgroups for tests of rules: `load ../common`, then `load ../rules/rules`.

CGROUPS=$(findmnt --noheadings --first-only --types cgroup2 --output TARGET)

# Ends what runs in the cgroup with directory $1, and removes it with all below it.
remove_cgroup() {
	echo 1 >"$1/cgroup.kill" && wait_until find "$1" -depth -type d -delete 2>/dev/null
}

# Makes a cgroup, to be removed when the test ends, and confines all rules to it: they are attached
# there and not at the root. Its path is then in CUBIC_RULES_CGROUP. Do not call it in a subshell.
new_rules_cgroup() {
	CUBIC_RULES_CGROUP=/$(unique_name)
	export CUBIC_RULES_CGROUP
	defer remove_cgroup "$CGROUPS$CUBIC_RULES_CGROUP"
	mkdir "$CGROUPS$CUBIC_RULES_CGROUP"
}

# Sets IN_CGROUP to a command that runs another in the cgroup with path $1, which it makes.
cgroup_command() {
	mkdir -p "$CGROUPS$1"
	# shellcheck disable=SC2016 # for the inner shell
	IN_CGROUP=(sh -c 'echo $$ >"$0/cgroup.procs" && exec "$@"' "$CGROUPS$1")
}

# Runs a command in the cgroup with path $1, which it makes.
in_cgroup() {
	cgroup_command "$1" && "${IN_CGROUP[@]}" "${@:2}"
}

# Prints the names of the sockops programs that are attached to the cgroup with path $1.
attached_to() {
	bpftool cgroup show "$CGROUPS$1" | awk '/sock_ops/ { print $NF }'
}

# Attaches program $2 of tests/rules/$1.bpf.c to the top cgroup with flag $3, by a private BPF mount.
attach_sample() {
	# shellcheck disable=SC2016 # for the inner shell
	unshare --mount sh -ec 'mount -t bpf bpf /sys/fs/bpf; bpftool prog loadall "$0" /sys/fs/bpf/all
		bpftool cgroup attach "$1" sock_ops pinned "/sys/fs/bpf/all/$2" $3' \
		"$BUILD/obj/tests/rules/$1.bpf.o" "$CGROUPS$CUBIC_RULES_CGROUP" "${@:2}"
}
