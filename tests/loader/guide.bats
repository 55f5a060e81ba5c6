#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# The commands that the README and the operating guide show do what the text says.

load ../common
load machine

PAGES=(README.md docs/operating.md)

setup() {
	cd "$ROOT" || return
}

@test "every command that the README and the guide show has a check" {
	run -0 tests/loader/guide/run nowhere "${PAGES[@]}"
	((${#lines[@]} > 40))
	# shellcheck disable=SC2016 # Markdown
	echo 'Run `ip route replace 192.0.2.0/24 dev eth0`.' >"$BATS_TEST_TMPDIR/page.md"
	run -1 tests/loader/guide/run nowhere "$BATS_TEST_TMPDIR/page.md"
	[[ $output == *'has no check'* ]]
	# shellcheck disable=SC2016
	echo 'Run `make no-such-goal`.' >"$BATS_TEST_TMPDIR/page.md"
	run -1 tests/loader/guide/run here "$BATS_TEST_TMPDIR/page.md"
}

@test "those that leave the machine as it is do what the text says" {
	TMPDIR=$BATS_TEST_TMPDIR tests/loader/guide/run here "${PAGES[@]}" 3>&-
}

# bats test_tags=guest-only,one-kernel
@test "the others do what the text says, on a machine with systemd" {
	defer cubicctl stop --all
	machine_start
	"${MACHINE[@]}" tests/loader/guide/run machine "${PAGES[@]}" 3>&-
}
