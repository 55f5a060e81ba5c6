# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

TEST_PROGRAMS += $(B)/demo/clients

$(B)/demo/clients: $(call objects,tools/demo/clients.c loader/base/failure.c loader/base/sock_diag.c)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^ -pthread

# DEMO holds its arguments, as in `make demo DEMO="--time 30 beta=0.5"`.
.PHONY: demo
demo:
	+@$(call provide,$(B)/cubicctl $(B)/cubic-lab $(B)/demo/clients, \
		$(addsuffix /packages,loader tools/wire tools/lab tools/demo))
	@tools/demo/demo $(DEMO)
