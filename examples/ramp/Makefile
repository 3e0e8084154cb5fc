# Builds the RAMP examples.

include ../common/flags.mk

all: $(OUT)/ramp-server $(OUT)/ramp-client $(OUT)/friends

$(OUT)/ramp-server: serve.c
$(OUT)/ramp-%: %.c $(LINK)
	$(CC) -std=c99 $(WARNINGS) -o $@ $^ $(LIBS)

$(OUT)/friends: friends.cpp
	$(CXX) -std=c++17 $(WARNINGS) -o $@ $^ $(LIBS)

# Needs a txkit that was installed with the verbs feature. verbs.h is not strict C99.
$(OUT)/ramp-verbs-server: verbs_server.c serve.c $(LINK)
	$(CC) -std=gnu11 $(WARNINGS) -o $@ $^ $(LIBS) -libverbs
