/* A logged Cicada store in a directory, with a thread for each log. Any failure ends the program. */
#ifndef DATABASE_H
#define DATABASE_H

#include <pthread.h>

#include "directory.h"

struct logger {
    struct database *database;
    uint32_t log;
    pthread_t thread;
};

struct database {
    txk_cicada_store *store;
    txk_cicada_journal *journal;
    struct directory directory;
    /* The journal's buffer. */
    void *buffer;
    size_t block_bytes;
    struct logger loggers[TXK_CICADA_MAX_WORKERS];
    uint32_t logs;

    pthread_mutex_t mutex;
    /* Signalled when somebody waits for the logs, and when a log has moved on. */
    pthread_cond_t wanted, flushed;
    int is_closing;
};

/* Recovers what `path` holds. The struct must not move. */
void database_open(struct database *database, const char *path, const txk_cicada_store_config *config,
                   const txk_cicada_table *tables, size_t count);

/* A worker for one thread, and its end. */
txk_cicada_worker *database_join(struct database *database);
void database_leave(txk_cicada_worker *worker);

/* Returns once the commit at `ts` would survive a crash. */
void database_wait_durable(struct database *database, uint64_t ts);

/* Takes a checkpoint while the workers go on. One thread at a time may call it. */
void database_checkpoint(struct database *database);

/* Every worker must have left. */
void database_close(struct database *database);

/* Sleeps for at least this long, which is under a second. */
void pause_for(uint64_t pause_ns);

#endif
