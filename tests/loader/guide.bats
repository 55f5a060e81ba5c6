#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# bats file_tags=untimed
# The commands that the README and the operating guide show do what the text says.

load ../common
load machine

@test "every command that the README and the guide show has a check" {
	run -0 "$BATS_TEST_DIRNAME/guide/run" --dry "$ROOT/README.md" "$ROOT/docs/operating.md"
	((${#lines[@]} > 40))
	# shellcheck disable=SC2016 # Markdown
	echo 'Run `ip route replace 192.0.2.0/24 dev eth0`.' >"$BATS_TEST_TMPDIR/page.md"
	run -1 "$BATS_TEST_DIRNAME/guide/run" --dry "$BATS_TEST_TMPDIR/page.md"
	[[ $output == *'has no check'* ]]
}

# bats test_tags=guest-only,one-kernel
@test "each of those commands does what the text says" {
	defer cubicctl stop --all
	machine_start
	"${MACHINE[@]}" tests/loader/guide/run README.md docs/operating.md 3>&-
}
