# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

# Not sanitized: what they test is in the kernel, and they also run under emulation.
KERNEL_TESTS := $(patsubst %.c,$(B)/%,$(wildcard tests/kernel/test_*.c))
TEST_PROGRAMS += $(KERNEL_TESTS)

$(KERNEL_TESTS): $(B)/%: $(B)/obj/%.o $(LOADER_OBJECTS) $(WIRE_OBJECTS) \
		$(call objects,$(filter-out tests/kernel/test_% %.bpf.c,$(wildcard tests/kernel/*.c)))
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^ $(LOADER_LIBS) $(WIRE_LIBS) -lcmocka

$(B)/obj/tests/kernel/test_choice.o: $(B)/choose.skel.h

$(B)/choose.skel.h: $(B)/obj/tests/kernel/choose.bpf.o
	$(BPFTOOL) gen skeleton $< name choose_bpf > $@
