# Builds the DSTM example.

include ../common/flags.mk

$(OUT)/dstm-bank: bank.c server.c ../common/support.c
	$(CC) -std=c99 $(WARNINGS) -o $@ $^ $(LIBS)
