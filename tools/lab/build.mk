# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

include tools/wire/build.mk

LAB_SOURCES := $(filter-out %.bpf.c,$(wildcard tools/lab/*/*.c))
LAB_LIBS := $(LOADER_LIBS) $(WIRE_LIBS)

PROGRAMS += $(B)/cubic-lab

$(B)/cubic-lab: $(call objects,$(LAB_SOURCES)) $(LOADER_OBJECTS) $(WIRE_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LAB_LIBS)

$(B)/lab_filter.bpf.o: $(B)/obj/tools/lab/path/filter.bpf.o
	$(BPFTOOL) gen object $@ $<

$(B)/lab_filter.skel.h: $(B)/lab_filter.bpf.o
	$(BPFTOOL) gen skeleton $< name lab_filter > $@

$(call objects,tools/lab/path/filter.c): $(B)/lab_filter.skel.h
