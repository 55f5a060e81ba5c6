#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# .ci/links, which lint runs on the tree's pages and the packages' tests on the installed ones.
# bats file_tags=untimed

load ../common

@test "a link to a missing page or heading is named, and no other" {
	cd "$BATS_TEST_TMPDIR"
	cat >a.md <<-'EOF'
		# The `load` command, again
		[1](a.md) [2](#the-load-command-again) [3](https://example.org/x) `f[i](x)`
		![4](gone.png) and [5](a.md#comment)
		```sh
		# comment
		```
	EOF
	run -1 "$ROOT/.ci/links" a.md
	[[ ${#lines[@]} == 2 && ${lines[0]} == *gone.png* && ${lines[1]} == *'a.md#comment'* ]]
}
