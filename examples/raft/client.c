/*
 * Runs transactions on the nodes of `txkit raft serve`, one after another. It needs the address of
 * only one node that is up.
 *
 *     raft-client tcp://127.0.0.1:7000 put alice 100 then check alice 100 add alice -10 add bob 10
 */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "link.h"
#include "support.h"

enum { MAX_OPERATIONS = 256 };

static txk_raft_client *client;
/* The client talks to one node at a time, so one link is enough. */
static struct link *connection;
static uint32_t linked_node;
static char linked_address[TXK_RAFT_MAX_ADDRESS_BYTES + 1];

static void hang_up(void) {
    link_close(connection);
    connection = NULL;
    must(txk_raft_client_handle_disconnect(client, now_ns(), linked_node));
}

static void connect_to(uint32_t node) {
    char address[sizeof linked_address] = "";
    txk_bytes found;
    must(txk_raft_client_get_address(client, node, &found));
    memcpy(address, found.data, found.len);
    linked_node = node;
    if (connection && strcmp(address, linked_address) == 0) return;
    link_close(connection);
    connection = link_dial(strcpy(linked_address, address), TXK_RAFT_PROTOCOL);
    if (!connection) hang_up();
}

/* A request stays in the client until a link is open: one that never left has changed nothing. */
static void transmit(void) {
    static char buffer[MAX_MESSAGE_BYTES];
    uint32_t node;
    size_t len;
    if (must(txk_raft_client_next_destination(client, &node))) connect_to(node);
    while (connection && connection->is_open && !link_is_congested(connection) &&
           must(txk_raft_client_poll_transmit(client, now_ns(), buffer, sizeof buffer, &len, &node)))
        link_send(connection, buffer, len);
}

static int32_t receive(void) {
    txk_bytes message;
    int32_t status;
    while ((status = link_receive(connection, &message)) == TXK_OK) {
        status = txk_raft_client_handle_message(client, now_ns(), linked_node, message.data, message.len);
        if (status < 0) break;
    }
    return status;
}

/* Sends what is due, waits for an answer or a timer, and takes it in. */
static void turn(void) {
    struct pollfd waits[2];
    uint64_t due_ns;
    uint32_t node;
    transmit();
    int32_t status = connection ? link_prepare(connection, 1, waits) : TXK_OK;
    if (status < 0) hang_up();
    /* The link may just have opened, or the client have turned to another node. */
    int can_send = must(txk_raft_client_next_destination(client, &node)) &&
                   (!connection || (connection->is_open && !link_is_congested(connection)));
    int can_sleep = status == TXK_OK && !can_send && must(txk_raft_client_poll_timeout(client, &due_ns));
    if (poll(waits, connection ? 2 : 0, can_sleep ? milliseconds_until(due_ns) : 0) < 0 && errno != EINTR)
        die("poll", strerror(errno));
    if (connection) {
        /* What arrived before a failure still counts. */
        status = link_handle(connection, waits);
        if (receive() < 0 || status < 0) hang_up();
    }
    must(txk_raft_client_handle_timeout(client, now_ns()));
}

/* Takes one operation off the front of `*words`, which ends with NULL. */
static txk_raft_operation parse(char ***words) {
    static const struct {
        const char *name;
        uint32_t kind;
        int has_value;
    } verbs[] = {{"get", TXK_RAFT_GET, 0}, {"put", TXK_RAFT_PUT, 1},     {"del", TXK_RAFT_DELETE, 0},
                 {"add", TXK_RAFT_ADD, 1}, {"check", TXK_RAFT_CHECK, 1}, {"absent", TXK_RAFT_CHECK_MISSING, 0}};
    char **first = *words, *end;
    size_t verb = 0;
    while (strcmp(first[0], verbs[verb].name) != 0)
        if (++verb == sizeof verbs / sizeof *verbs) die(first[0], "not get, put, del, add, check or absent");
    if (!first[1] || (verbs[verb].has_value && !first[2])) die(first[0], "an argument is missing");
    *words += 2 + verbs[verb].has_value;

    txk_raft_operation operation = {.kind = verbs[verb].kind, .key = word(first[1])};
    if (verbs[verb].has_value) operation.value = word(first[2]);
    if (operation.kind == TXK_RAFT_ADD) {
        errno = 0;
        operation.amount = strtoll(first[2], &end, 10);
        if (errno || *end || end == first[2]) die(first[2], "not a 64-bit decimal number");
    }
    return operation;
}

/* Prints what the transaction of an answered request gave. Returns whether it committed. */
static int report(uint64_t txn, const txk_raft_operation *operations, size_t count) {
    txk_bytes values[MAX_OPERATIONS], *value = values;
    txk_raft_result result;
    txk_detail reason;
    size_t found;
    must(txk_raft_client_results(client, txn, &result, 1, &found));
    if (result.outcome != TXK_COMMITTED) {
        must(txk_raft_reason_describe(result.reason, &reason));
        fprintf(stderr, "operation %zu: %s\n", result.operation + 1, reason.text);
        return 0;
    }
    must(txk_raft_client_values(client, txn, values, MAX_OPERATIONS, &found));
    for (size_t i = 0; i < count; i++) {
        if (operations[i].kind == TXK_RAFT_GET || operations[i].kind == TXK_RAFT_ADD) print_value(operations[i].key, *value++);
    }
    return 1;
}

/* Runs the transaction at the front of `*words`. Returns whether it committed. */
static int run(char ***words) {
    txk_raft_operation operations[MAX_OPERATIONS];
    txk_raft_ended ended;
    txk_detail outcome;
    uint64_t txn;
    size_t count = 0;
    while (**words && strcmp(**words, "then") != 0) {
        if (count == MAX_OPERATIONS) die(**words, "more than 256 operations");
        operations[count++] = parse(words);
    }
    if (**words) ++*words;
    must(txk_raft_client_submit(client, now_ns(), operations, count, &txn));
    while (!must(txk_raft_client_poll_event(client, &ended))) turn();
    must(txk_raft_ended_describe(&ended, &outcome));
    if (ended.outcome != TXK_RAFT_ANSWERED) fprintf(stderr, "%s\n", outcome.text);
    int committed = ended.outcome == TXK_RAFT_ANSWERED && report(txn, operations, count);
    must(txk_raft_client_release(client, txn));
    return committed;
}

int main(int argc, char **argv) {
    if (argc < 3) die("usage", "raft-client ADDRS (get K | put K V | del K | add K N | check K V | absent K)... [then ...]");
    char *names[TXK_RAFT_MAX_MEMBERS];
    txk_bytes addresses[TXK_RAFT_MAX_MEMBERS];
    uint32_t nodes = split_cluster(argv[1], names, TXK_RAFT_MAX_MEMBERS);
    for (uint32_t node = 0; node < nodes; node++) addresses[node] = word(names[node]);

    txk_raft_client_config config;
    size_t size, align;
    must(txk_raft_client_config_default(&config, sizeof config));
    config.seed = random_bits();
    must(txk_raft_client_layout(&config, &size, &align));
    must(txk_raft_client_init(allocate(size, align), size, &config, addresses, nodes, now_ns(), &client));

    int committed = 1;
    for (char **words = argv + 2; committed && *words;) committed = run(&words);

    link_close(connection);
    must(txk_raft_client_destroy(client));
    free(client);
    return !committed;
}
