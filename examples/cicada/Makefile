# Builds the Cicada example.

include ../common/flags.mk

$(OUT)/cicada-bank: bank.c database.c ../common/directory.c ../common/support.c
	$(CC) -std=c99 -pthread $(WARNINGS) -o $@ $^ $(LIBS)
