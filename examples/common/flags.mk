# Finds an installed txkit by pkg-config. STATIC=1 links libtxkit.a.

OUT ?= .
WARNINGS := -O2 -g -Wall -Wextra -Werror -pedantic -I../common $(shell pkg-config --cflags txkit)
ifdef STATIC
LIBS := $(patsubst -ltxkit,-l:libtxkit.a,$(shell pkg-config --static --libs txkit))
else
LIBS := $(shell pkg-config --libs txkit) -Wl,-rpath,$(shell pkg-config --variable=libdir txkit)
endif

LINK := ../common/link.c ../common/support.c
