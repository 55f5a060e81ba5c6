# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

LOADER_TESTS := $(B)/tests/loader
PARSER_SOURCES := tests/loader/properties.c \
	$(patsubst %,loader/%.c, \
		base/bpf_maps base/cgroup base/failure base/unit base/values \
		base/values_json config/config config/config_file \
		config/config_lines profile/generation profile/layout profile/ops_map \
		profile/parameters profile/parameters_print \
		profile/profile profile/spec rules/rule_list rules/selector)

UNIT_TESTS += $(LOADER_TESTS)/test_values $(LOADER_TESTS)/test_config
TEST_PROGRAMS += $(LOADER_TESTS)/sockets $(LOADER_TESTS)/fault.so \
	$(B)/obj/tests/loader/layout1.bpf.o $(B)/obj/tests/loader/layout2.bpf.o

$(LOADER_TESTS)/test_%: $(call sanitized,tests/loader/test_%.c $(PARSER_SOURCES))
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ $(LOADER_LIBS) -lcmocka -lm

$(LOADER_TESTS)/sockets: $(call objects,tests/loader/sockets.c)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^ -lz

$(LOADER_TESTS)/fault.so: tests/loader/fault.c
	@mkdir -p $(@D)
	$(COMPILE) -fPIC -shared -o $@ $<

$(LOADER_TESTS)/fuzz_%: tests/loader/fuzz_%.c $(PARSER_SOURCES) $(wildcard loader/*/*.h) include/abi/params.h
	@mkdir -p $(@D)
	$(CLANG) -std=gnu11 -O1 -g $(WARNINGS) $(INCLUDES) $(DEFINES) $(SANITIZE) -fsanitize=fuzzer \
		-o $@ $(filter %.c,$^) $(LOADER_LIBS) -lm

FUZZ_SECONDS ?= 60

# Each parser in turn, starting from the sample file and from its lines.
.PHONY: fuzz bench-scale
fuzz: $(LOADER_TESTS)/fuzz_values $(LOADER_TESTS)/fuzz_config
	mkdir -p $(^:%=%.corpus)
	cp tests/loader/sample.conf $(LOADER_TESTS)/fuzz_config.corpus
	grep = tests/loader/sample.conf | tr -d ' ' | tr '\n' '\0' | \
		split -t '\0' -l 1 - $(LOADER_TESTS)/fuzz_values.corpus/
	for fuzzer in $^; do \
		$$fuzzer -max_total_time=$(FUZZ_SECONDS) -verbosity=0 -print_final_stats=1 \
			-artifact_prefix=$$fuzzer. $$fuzzer.corpus || exit; \
	done

bench-scale: $(B)/cubicctl $(B)/cubic-guest $(LOADER_TESTS)/sockets
	tests/loader/scale.sh time
	$(B)/cubic-guest --kernel 6.12 --virtual-time --memory 2048 -- tests/loader/scale.sh memory
