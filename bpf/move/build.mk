# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

$(B)/move.bpf.o: $(B)/obj/bpf/move/move.bpf.o
	$(BPFTOOL) gen object $@ $<
