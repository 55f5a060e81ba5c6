# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

ALGORITHM_TESTS := $(patsubst %.c,$(B)/%,)
UNIT_TESTS += $(ALGORITHM_TESTS)

ALGORITHM_HELPERS := 
# Its runs would take minutes under the sanitizers, and test_extremes has larger windows.
TABLES_TEST := $(B)/tests/unit/test_tables

$(filter-out $(TABLES_TEST),$(ALGORITHM_TESTS)): $(B)/%: $(B)/san/%.o \
		$(call sanitized,$(ALGORITHM_HELPERS))
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ -lcmocka -lm

$(TABLES_TEST): $(call objects,tests/unit/test_tables.c $(ALGORITHM_HELPERS))
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^ -lcmocka -lm
