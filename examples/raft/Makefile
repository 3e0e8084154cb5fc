# Builds the Raft examples.

include ../common/flags.mk

all: $(OUT)/raft-client $(OUT)/raft-tally

$(OUT)/raft-client: $(LINK)
$(OUT)/raft-tally: ../common/directory.c ../common/support.c
$(OUT)/raft-%: %.c
	$(CC) -std=c99 $(WARNINGS) -o $@ $^ $(LIBS)
