# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

include tools/wire/build.mk

TEST_PROGRAMS += $(B)/demo/requests

$(B)/demo/requests: $(call objects,tools/demo/requests.c) $(WIRE_OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^ $(WIRE_LIBS)

# DEMO holds its arguments, as in `make demo DEMO="--time 30 beta=0.5"`.
.PHONY: demo
demo:
	+@$(call provide,$(B)/cubicctl $(B)/demo/requests,$(addsuffix /packages,loader tools/wire tools/demo))
	@tools/demo/demo $(DEMO)
