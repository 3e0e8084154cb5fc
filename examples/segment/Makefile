# Builds the segment example. stock.h is from `txkit segment synth ../objects/stock.toml --emit c`.

include ../common/flags.mk

$(OUT)/segment-shops: shops.c ../common/support.c stock.h
	$(CC) -std=c99 $(WARNINGS) -o $@ $(filter %.c,$^) $(LIBS)
