/*
 * What a Raft node stores: its latest snapshot, and the records since. This one is in memory, to
 * outlive a node but not the process. A real one syncs each write before it returns.
 */
#ifndef DISK_H
#define DISK_H

#include <txkit.h>

/* Bytes on the heap. */
struct blob {
    char *data;
    size_t len;
};

/* Cuts the blob at `offset`, and puts the bytes there. */
void blob_write(struct blob *blob, size_t offset, const void *bytes, size_t len);

struct record {
    txk_raft_persist persist;
    struct blob bytes;
};

struct disk {
    /* Empty if there is none. */
    struct blob snapshot;
    txk_raft_position position;
    struct record *records;
    size_t count;
};

void disk_append(struct disk *disk, txk_raft_persist persist, const void *record, size_t len);

/* Keeps a newer snapshot, and deletes the records that it covers. */
void disk_save(struct disk *disk, const void *snapshot, size_t len);

/* The latest record that has entry `index`, and its last entry that no later one replaces; or NULL. */
const struct record *disk_find(const struct disk *disk, uint64_t index, uint64_t *valid_through);

/* The piece of the snapshot that answers `fetch`. */
txk_raft_chunk disk_chunk(const struct disk *disk, const txk_raft_fetch *fetch, size_t max_bytes);

void disk_free(struct disk *disk);

#endif
