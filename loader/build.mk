# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

# The modules in loader/ are shared with the tools; loader/cli/ is cubicctl itself.
LOADER_SOURCES := $(wildcard loader/*.c)
LOADER_OBJECTS := $(call objects,$(LOADER_SOURCES))
LOADER_LIBS := -lbpf -lelf -lz -ljson-c -linih -lm -pthread

$(call objects,loader/controller.c) $(call sanitized,loader/controller.c): $(SKELETON)

CUBICCTL_SOURCES := $(wildcard loader/cli/*.c) $(LOADER_SOURCES)
PROGRAMS += $(B)/cubicctl

$(B)/cubicctl: $(call objects,$(CUBICCTL_SOURCES))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LOADER_LIBS)

$(call objects,loader/rule_program.c) $(call sanitized,loader/rule_program.c): $(B)/rules.skel.h
