#define _POSIX_C_SOURCE 200809L
#include "serve.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support.h"

/* The first places of `links` are for dialling the other partitions. */
enum { MAX_LINKS = 512, MESSAGES_PER_TURN = 64 };

static txk_ramp_partition *partition;
static struct link *links[MAX_LINKS];
/* Becomes readable on a signal. */
static int stop[2];

static void on_signal(int number) {
    if (write(stop[1], &number, 1) < 0) _exit(1);
}

static void hang_up(size_t place) {
    link_close(links[place]);
    links[place] = NULL;
}

/* Drains the partition. What has nowhere to go is dropped, and the protocol asks again. */
static void transmit(const struct door *door) {
    static char buffer[MAX_MESSAGE_BYTES];
    txk_ramp_destination to;
    size_t len;
    while (must(txk_ramp_partition_poll_transmit(partition, now_ns(), buffer, sizeof buffer, &len, &to))) {
        struct link **link = &links[to.id];
        if (!*link && to.kind == TXK_RAMP_TO_PARTITION) *link = door->dial(door->context, (uint32_t)to.id);
        if (*link && !link_is_congested(*link)) link_send(*link, buffer, len);
    }
}

/* A peer that does not read its answers gets to ask no more. */
static int wants_input(size_t place) {
    return place < TXK_RAMP_MAX_PARTITIONS || !link_is_congested(links[place]);
}

static int32_t receive(const struct door *door, size_t place) {
    int32_t status = TXK_OK;
    txk_bytes message;
    for (int count = 0; count < MESSAGES_PER_TURN && status == TXK_OK && wants_input(place); count++) {
        status = link_receive(links[place], &message);
        /* Replies leave before the next message comes, so a place can be the peer's name. */
        if (status == TXK_OK)
            status = txk_ramp_partition_handle_message(partition, now_ns(), place, message.data, message.len);
        transmit(door);
    }
    return status;
}

static void admit(struct link *link) {
    size_t place = TXK_RAMP_MAX_PARTITIONS;
    while (place < MAX_LINKS && links[place]) place++;
    if (place < MAX_LINKS) {
        links[place] = link;
    } else {
        link_close(link);
    }
}

/* Waits for something to do and does it. Returns 0 when it is time to stop. */
static int turn(const struct door *door) {
    /* The door, the signal, and two for each link. */
    struct pollfd waits[2 + 2 * MAX_LINKS] = {{door->fd, POLLIN, 0}, {stop[0], POLLIN, 0}};
    size_t count = 2, at[MAX_LINKS] = {0};
    uint64_t due_ns;
    int timeout = must(txk_ramp_partition_poll_timeout(partition, &due_ns)) ? milliseconds_until(due_ns) : -1;
    for (size_t place = 0; place < MAX_LINKS; place++) {
        if (!links[place]) continue;
        int was_wanted = wants_input(place);
        int32_t status = link_prepare(links[place], was_wanted, &waits[at[place] = count]);
        if (status != TXK_OK || wants_input(place) != was_wanted) timeout = 0;
        if (status < 0) {
            hang_up(place);
        } else {
            count += 2;
        }
    }
    if (poll(waits, count, timeout) < 0 && errno != EINTR) die("poll", strerror(errno));

    for (size_t place = 0; place < MAX_LINKS; place++) {
        /* One that was dialled just now has not been polled. */
        if (!links[place] || !at[place]) continue;
        /* What arrived before a failure still counts. */
        int32_t status = link_handle(links[place], &waits[at[place]]);
        if (receive(door, place) < 0 || status < 0) hang_up(place);
    }
    if (waits[0].revents) admit(door->accept(door->context));
    must(txk_ramp_partition_handle_timeout(partition, now_ns()));
    transmit(door);
    return !waits[1].revents;
}

void serve(const struct door *door, uint32_t index, uint32_t partitions) {
    txk_ramp_partition_config config;
    must(txk_ramp_partition_config_default(&config, sizeof config));
    config.id = index;
    config.partitions = partitions;
    config.seed = random_bits();
    config.arena_bytes = 16 << 20;
    config.max_keys = 1 << 15;
    config.max_versions = 1 << 16;

    size_t size, align;
    txk_mirror mirror;
    must(txk_ramp_partition_layout(&config, &size, &align));
    if (door->table) must(txk_rdma_table_mirror(door->table, &mirror, sizeof mirror));
    void *memory = allocate(size, align);
    must(txk_ramp_partition_init(memory, size, &config, door->table ? &mirror : NULL, now_ns(), &partition));

    if (pipe(stop) < 0) die("pipe", strerror(errno));
    signal(SIGTERM, on_signal);
    signal(SIGINT, on_signal);
    puts("ready");
    fflush(stdout);
    while (turn(door)) {}

    txk_ramp_partition_counters counters;
    must(txk_ramp_partition_get_counters(partition, &counters, sizeof counters));
    fprintf(stderr, "gets=%" PRIu64 " committed=%" PRIu64 " pending_writes=%" PRIu64 " terminated_commits=%" PRIu64
            " terminated_aborts=%" PRIu64 "\n",
            counters.gets, counters.committed, counters.pending_writes, counters.terminated_commits, counters.terminated_aborts);
    for (size_t place = 0; place < MAX_LINKS; place++) hang_up(place);
    must(txk_ramp_partition_destroy(partition));
    free(memory);
}
