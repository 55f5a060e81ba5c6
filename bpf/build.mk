# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

# v3 for 32-bit arithmetic and atomics that return a value.
BPF_CFLAGS := -target bpf -mcpu=v3 -std=gnu11 -O2 -g $(WARNINGS) -Iinclude -Ivmlinux \
	$(addprefix -idirafter ,$(ASM_INCLUDE)) \
	-fdebug-prefix-map=$(CURDIR)=. -DCUBIC_VERSION='"$(VERSION)"'
CONTROLLERS := $(B)/cubic.bpf.o
SKELETON := $(CONTROLLERS:.bpf.o=.skel.h)

PROGRAMS += $(CONTROLLERS)

$(B)/obj/%.bpf.o: %.bpf.c VERSION
	@mkdir -p $(@D)
	$(CLANG) $(BPF_CFLAGS) -MMD -MP -c -o $@ $<

# Linking drops DWARF and keeps BTF.
$(CONTROLLERS): $(B)/%: $(B)/obj/bpf/cc/%
	$(BPFTOOL) gen object $@ $<

include bpf/rules/build.mk

$(B)/%.skel.h: $(B)/%.bpf.o
	$(BPFTOOL) gen skeleton $< name $*_bpf > $@
