#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The static program on Debian's arm64 kernels. cubic-guest runs this machine's programs, so these
# guests have a root of their own.
# bats file_tags=untimed

load ../../common
load ../observe

ARM64=$BUILD/for-arm64

# Boots the kernel of series $1, and keeps its console.
boot() {
	local files=$BATS_TEST_TMPDIR/root

	mkdir "$files"
	cp "$ARM64/guest/bin/busybox" "$BUILD/static/arm64/cubicctl" "$ARM64/tests/package/sockets" \
		"$ROOT/tests/loader/sample.conf" "$files"
	cp "$BATS_TEST_DIRNAME/arm64-init.sh" "$files/init"
	(cd "$files" && find . | cpio --quiet -o -H newc -R 0:0) >"$files.cpio"
	timeout 550 qemu-system-aarch64 -nodefaults -no-user-config -display none -nic none -no-reboot \
		-machine virt -cpu cortex-a57 -m 512 -serial "file:$files.console" -initrd "$files.cpio" \
		-kernel "$ARM64/guest/boot/vmlinuz-$1".* -append "console=ttyAMA0 loglevel=5 panic=-1 \
		oops=panic nowatchdog rcupdate.rcu_cpu_stall_suppress=1 mitigations=off cryptomgr.notests"
	tr -d '\r' <"$files.console" | tee "$BATS_TEST_TMPDIR/console"
}

# Prints what the guest told under name $1, through the jq filter $2 if there is one.
told() {
	sed -n "s/^@$1 //p" "$BATS_TEST_TMPDIR/console" | if (($# > 1)); then jq -c "$2"; else cat; fi
}

works_on() {
	boot "$1"
	run ! grep -E 'WARNING: |BUG: |Kernel panic|Call trace:' "$BATS_TEST_TMPDIR/console"
	[[ $(told kernel) == "$1".*' aarch64' ]]
	same "$(told config)" "$(cubicctl check --config "$ROOT/tests/loader/sample.conf")"

	[[ $(told chosen) == 'ready cubic9438 '*intact* ]]
	same "$(told chosen_flows 'any(.bytes_acked > 100000 and .mss > 500 and .cwnd > 0 and .srtt_us > 0)')" true
	[[ $(told outside) == 'ready cubic '*intact* && $(told ruled) == 'ready cubic9438 '*intact* ]]
	same "$(told ruled_flows 'any(.bytes_acked > 100000 and .cgroup == "/web")')" true
	same "$(told trial '.arms | map([.name, .measured > 10])')" '[["reno",true],["cubic9438",true]]'
	same "$(told status '.[0] | [.params.beta, .totals.flows_opened > 20]')" '[0.8,true]'
	same "$(told left)" 'reno cubic'
}

@test "on arm64 Linux 6.1 the static program carries a transfer, a rule and a trial" {
	works_on 6.1
}

@test "on arm64 Linux 6.12 the static program carries a transfer, a rule and a trial" {
	works_on 6.12
}
