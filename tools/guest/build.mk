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
