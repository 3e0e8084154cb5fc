# Builds the examples against an installed txkit, found by pkg-config. STATIC=1 links libtxkit.a.

OUT ?= .
WARNINGS := -O2 -g -Wall -Wextra -Werror -pedantic $(shell pkg-config --cflags txkit)
ifdef STATIC
LIBS := $(patsubst -ltxkit,-l:libtxkit.a,$(shell pkg-config --static --libs txkit))
else
LIBS := $(shell pkg-config --libs txkit) -Wl,-rpath,$(shell pkg-config --variable=libdir txkit)
endif

all: $(OUT)/ramp-server $(OUT)/ramp-client $(OUT)/friends

$(OUT)/ramp-server: serve.c
$(OUT)/ramp-%: %.c link.c support.c
	$(CC) -std=c99 $(WARNINGS) -o $@ $^ $(LIBS)

$(OUT)/friends: friends.cpp
	$(CXX) -std=c++17 $(WARNINGS) -o $@ $^ $(LIBS)

# Needs a txkit that was installed with the verbs feature. verbs.h is not strict C99.
$(OUT)/ramp-verbs-server: verbs_server.c serve.c link.c support.c
	$(CC) -std=gnu11 $(WARNINGS) -o $@ $^ $(LIBS) -libverbs
