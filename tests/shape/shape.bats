#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The lint rule in `check` finds what it is there for.
# bats file_tags=untimed

load ../common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	mkdir -p loader build/obj/loader
}

@test "modules that include each other in a circle are named" {
	touch loader/{a,b,c}.h
	echo '#include "b.h"' >loader/a.c
	echo '#include "c.h"' >loader/b.c
	"$BATS_TEST_DIRNAME/check"
	echo '#include "../loader/a.h"' >loader/c.c
	run -1 "$BATS_TEST_DIRNAME/check"
	[[ $output == *circle* && $output == *loader/a* && $output == *loader/c* ]]
}

@test "so are modules that call each other through one header" {
	echo 'void a(void), b(void);' >loader/both.h
	printf '#include "both.h"\nvoid a(void) { b(); }\n' >loader/a.c
	printf '#include "both.h"\nvoid b(void) { a(); }\n' >loader/b.c
	touch -d yesterday loader/*
	cc -c -o build/obj/loader/a.o loader/a.c
	cc -c -o build/obj/loader/b.o loader/b.c
	run -1 "$BATS_TEST_DIRNAME/check"
	[[ $output == *circle* && $output == *loader/a* && $output == *loader/b* ]]
}

@test "a folder of the loader may include only those before it" {
	mkdir loader/{base,rules}
	touch loader/{base/a,rules/b}.h
	echo '#include "base/a.h"' >loader/rules/c.c
	"$BATS_TEST_DIRNAME/check"
	echo '#include "rules/b.h"' >loader/base/d.c
	run -1 "$BATS_TEST_DIRNAME/check"
	[[ $output == *'loader/base/d includes loader/rules/b'* ]]
}

@test "the RFC's headers include none of the additions" {
	mkdir -p include/{base,cubic,path}
	touch include/{base/a,path/b}.h
	echo '#include "base/a.h"' >include/cubic/c.h
	"$BATS_TEST_DIRNAME/check"
	echo '#include "path/b.h"' >include/cubic/c.h
	run -1 "$BATS_TEST_DIRNAME/check"
	[[ $output == *'include/cubic/c includes include/path/b'* ]]
}

@test "a comment that is fused to the licence line is found" {
	echo '// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause/* No' >loader/a.c
	run -1 "$BATS_TEST_DIRNAME/check"
	[[ $output == loader/a.c:1:* ]]
}
