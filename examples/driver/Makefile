# Builds ov511_id.ko for the kernel that `ovcam vm` boots. For another: make KERNEL=FOLDER
OVCAM ?= ovcam
KERNEL ?= $(shell $(OVCAM) kernel --headers)

modules clean:
	$(MAKE) -C $(or $(KERNEL),$(error there are no kernel headers)) M=$(CURDIR) $@

.PHONY: modules clean
