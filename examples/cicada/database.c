#define _POSIX_C_SOURCE 200809L
#include "database.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support.h"

/* Nothing signals the end of a transaction, which a log or a checkpoint may be waiting for. So every
 * wait is short. This is also how long a log gathers commits that nobody waits for. */
enum { LOOK_AGAIN_NS = 1000000, SECOND_NS = 1000000000 };

void pause_for(uint64_t pause_ns) { nanosleep(&(struct timespec){.tv_nsec = (long)pause_ns}, NULL); }

/* Call it with the mutex held. */
static void doze(struct database *database, pthread_cond_t *condition) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + LOOK_AGAIN_NS) / SECOND_NS;
    until.tv_nsec = (until.tv_nsec + LOOK_AGAIN_NS) % SECOND_NS;
    pthread_cond_timedwait(condition, &database->mutex, &until);
}

/* As `must`, with the cause. */
static int explained(int32_t status, const txk_detail *detail) {
    if (status < 0 && detail->text[0]) die(detail->text, detail->os_error ? strerror(detail->os_error) : txk_strerror(status));
    return must(status);
}

static void *run_logger(void *argument) {
    struct logger *logger = argument;
    struct database *database = logger->database;
    void *buffer = allocate(database->block_bytes, 1);
    txk_detail detail = {{0}, 0};
    for (int is_done = 0; !is_done;) {
        int32_t status = txk_cicada_log_flush(database->store, logger->log, &database->directory.disk, buffer,
                                              database->block_bytes, &detail);
        int wrote = explained(status, &detail);
        pthread_mutex_lock(&database->mutex);
        is_done = database->is_closing && !must(txk_cicada_log_has_work(database->store, logger->log));
        if (wrote) pthread_cond_broadcast(&database->flushed);
        else if (!is_done) doze(database, &database->wanted);
        pthread_mutex_unlock(&database->mutex);
    }
    free(buffer);
    return NULL;
}

static void recover(struct database *database) {
    size_t size, align, scratch_size, needed = database->block_bytes;
    must(txk_cicada_worker_layout(database->store, &scratch_size, &align));
    void *scratch = allocate(scratch_size, align);
    must(txk_cicada_journal_layout(&size, &align));
    void *memory = allocate(size, align);
    txk_detail detail = {{0}, 0};
    int32_t status;
    do { /* An earlier run may have had larger blocks. */
        free(database->buffer);
        database->buffer = allocate(needed, 1);
        status = txk_cicada_journal_open(memory, size, database->store, &database->directory.disk, scratch, scratch_size,
                                         database->buffer, needed, &needed, &database->journal, &detail);
    } while (status == TXK_E_SHORT_BUFFER);
    explained(status, &detail);
    free(scratch);
}

void database_open(struct database *database, const char *path, const txk_cicada_store_config *config,
                   const txk_cicada_table *tables, size_t count) {
    memset(database, 0, sizeof *database);
    txk_detail detail = {{0}, 0};
    size_t size, align;
    explained(txk_cicada_store_config_check(config, tables, count, &detail), &detail);
    must(txk_cicada_store_layout(config, tables, count, &size, &align));
    must(txk_cicada_store_init(allocate(size, align), size, config, tables, count, &database->store));
    must(txk_cicada_store_max_block_bytes(database->store, &database->block_bytes));
    must(txk_cicada_store_log_count(database->store, &database->logs));
    directory_open(&database->directory, path);
    recover(database);

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&database->wanted, &monotonic);
    pthread_cond_init(&database->flushed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&database->mutex, NULL);
    for (uint32_t log = 0; log < database->logs; log++) {
        struct logger *logger = &database->loggers[log];
        logger->database = database;
        logger->log = log;
        int error = pthread_create(&logger->thread, NULL, run_logger, logger);
        if (error) die("thread", strerror(error));
    }
}

txk_cicada_worker *database_join(struct database *database) {
    size_t size, align;
    txk_cicada_worker *worker;
    must(txk_cicada_worker_layout(database->store, &size, &align));
    must(txk_cicada_worker_init(allocate(size, align), size, database->store, &worker));
    return worker;
}

/* A handle is the address of its memory. */
void database_leave(txk_cicada_worker *worker) {
    must(txk_cicada_worker_destroy(worker));
    free(worker);
}

void database_wait_durable(struct database *database, uint64_t ts) {
    pthread_mutex_lock(&database->mutex);
    pthread_cond_broadcast(&database->wanted);
    while (!must(txk_cicada_store_is_durable(database->store, ts))) doze(database, &database->flushed);
    pthread_mutex_unlock(&database->mutex);
}

void database_checkpoint(struct database *database) {
    txk_detail detail = {{0}, 0};
    for (uint32_t progress = TXK_CICADA_WORKING; progress != TXK_CICADA_DONE;) {
        if (progress == TXK_CICADA_WAITING) pause_for(LOOK_AGAIN_NS);
        explained(txk_cicada_journal_checkpoint(database->journal, &database->directory.disk, database->buffer,
                                                database->block_bytes, &progress, &detail),
                  &detail);
    }
}

void database_close(struct database *database) {
    pthread_mutex_lock(&database->mutex);
    database->is_closing = 1;
    pthread_cond_broadcast(&database->wanted);
    pthread_mutex_unlock(&database->mutex);
    for (uint32_t log = 0; log < database->logs; log++) pthread_join(database->loggers[log].thread, NULL);

    txk_detail detail = {{0}, 0};
    explained(txk_cicada_journal_close(database->journal, &database->directory.disk, &detail), &detail);
    must(txk_cicada_journal_destroy(database->journal));
    must(txk_cicada_store_destroy(database->store));
    free(database->journal);
    free(database->store);
    free(database->buffer);
    directory_close(&database->directory);
    pthread_cond_destroy(&database->wanted);
    pthread_cond_destroy(&database->flushed);
    pthread_mutex_destroy(&database->mutex);
}
