# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

.PHONY: test test-programs list-unit-tests lint

# TESTS holds arguments for tests/run, as in `make test TESTS="--on host loader"`.
test:
	+@$(call provide,test-programs,$(TEST_PACKAGES))
	@tests/run $(TESTS)

test-programs: all $(TEST_PROGRAMS) $(UNIT_TESTS)

list-unit-tests:
	@echo $(UNIT_TESTS)

# FILES narrows it, as in `make lint FILES=loader/profile/flows.c`. Building makes the generated headers.
lint: export TIDY_FLAGS = -std=gnu11 $(WARNINGS) $(INCLUDES) $(DEFINES) $(CPPFLAGS)
lint: export TIDY_BPF_FLAGS = $(BPF_CFLAGS)
lint: all
	+@.ci/lint $(FILES)
