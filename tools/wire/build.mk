# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

# The emulated link and its namespaces, shared by the lab, the benchmark and the kernel tests.
# The parts that use these come earlier in the alphabet, and include this file themselves.
ifndef WIRE_SOURCES
WIRE_SOURCES := $(wildcard tools/wire/*.c)
WIRE_OBJECTS := $(call objects,$(WIRE_SOURCES))
WIRE_LIBS := -lmnl -lm
endif
