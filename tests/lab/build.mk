# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

LAB_TESTS := $(patsubst %.c,$(B)/%,$(wildcard tests/lab/test_*.c))
LAB_TESTED := $(wildcard $(patsubst %,tools/lab/%/*.c,base scenario measure)) $(WIRE_SOURCES)
UNIT_TESTS += $(LAB_TESTS)

$(LAB_TESTS): $(B)/%: $(B)/san/%.o $(call sanitized,$(LAB_TESTED) $(LOADER_SOURCES))
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ -lcmocka $(LOADER_LIBS) $(WIRE_LIBS)
