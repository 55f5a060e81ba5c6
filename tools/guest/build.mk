# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause

PROGRAMS += $(B)/cubic-guest

$(B)/guest/hold_clock: $(call objects,tools/guest/hold_clock.c)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -s -o $@ $^

$(B)/guest/hold_clock.base64: $(B)/guest/hold_clock
	gzip -9n <$< | base64 >$@

# $(call splice,PARTS) is sed's arguments to replace a line that includes a part by that part.
splice = $(foreach part,$(1),-e '/^\(@include\|\.\) $(notdir $(part))$$/{r $(part)' -e 'd}')
GUEST_MODULES := $(addprefix tools/guest/,kernel.sh machine.sh watch.sh)
GUEST_PAYLOAD := tools/guest/init.sh $(B)/guest/hold_clock.base64

# One file that can be installed anywhere.
$(B)/cubic-guest: tools/guest/main.sh $(GUEST_MODULES) $(GUEST_PAYLOAD) VERSION
	sed -e 's/@VERSION@/$(VERSION)/' $(call splice,$(GUEST_MODULES)) $< | \
		sed $(call splice,$(GUEST_PAYLOAD)) >$@.new
	chmod +x $@.new
	mv $@.new $@
