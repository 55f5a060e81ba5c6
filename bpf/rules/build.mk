# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

$(B)/rules.bpf.o: $(B)/obj/bpf/rules/rules.bpf.o
	$(BPFTOOL) gen object $@ $<
