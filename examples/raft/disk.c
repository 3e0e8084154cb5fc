#include "disk.h"

#include <stdlib.h>
#include <string.h>

#include "support.h"

static void *resize(void *memory, size_t size) {
    memory = realloc(memory, size ? size : 1);
    if (!memory) die("disk", "out of memory");
    return memory;
}

void blob_write(struct blob *blob, size_t offset, const void *bytes, size_t len) {
    blob->len = offset + len;
    blob->data = resize(blob->data, blob->len);
    memcpy(blob->data + offset, bytes, len);
}

void disk_append(struct disk *disk, txk_raft_persist persist, const void *record, size_t len) {
    disk->records = resize(disk->records, (disk->count + 1) * sizeof *disk->records);
    disk->records[disk->count] = (struct record){.persist = persist};
    blob_write(&disk->records[disk->count++].bytes, 0, record, len);
}

void disk_save(struct disk *disk, const void *snapshot, size_t len) {
    txk_raft_position position;
    txk_bytes state;
    size_t covered = 0;
    must(txk_raft_snapshot_decode(snapshot, len, &position, &state));
    if (position.index <= disk->position.index) return;
    disk->position = position;
    blob_write(&disk->snapshot, 0, snapshot, len);
    /* The last record stays, for it has the node's term and vote. */
    while (covered + 1 < disk->count && disk->records[covered].persist.last <= position.index)
        free(disk->records[covered++].bytes.data);
    disk->count -= covered;
    if (covered > 0) memmove(disk->records, disk->records + covered, disk->count * sizeof *disk->records);
}

const struct record *disk_find(const struct disk *disk, uint64_t index, uint64_t *valid_through) {
    *valid_through = UINT64_MAX;
    for (size_t i = disk->count; i-- > 0;) {
        const txk_raft_persist *persist = &disk->records[i].persist;
        if (persist->previous < index) return index <= persist->last ? &disk->records[i] : NULL;
        if (persist->previous < *valid_through) *valid_through = persist->previous;
    }
    return NULL;
}

txk_raft_chunk disk_chunk(const struct disk *disk, const txk_raft_fetch *fetch, size_t max_bytes) {
    int goes_on = fetch->wanted == TXK_RAFT_WANTED_CHUNK && fetch->snapshot.index == disk->position.index &&
                  fetch->offset < disk->snapshot.len;
    size_t offset = goes_on ? (size_t)fetch->offset : 0, rest = disk->snapshot.len - offset;
    txk_bytes data = {disk->snapshot.data + offset, rest < max_bytes ? rest : max_bytes};
    return (txk_raft_chunk){disk->position, offset, data, data.len == rest};
}

void disk_free(struct disk *disk) {
    for (size_t i = 0; i < disk->count; i++) free(disk->records[i].bytes.data);
    free(disk->records);
    free(disk->snapshot.data);
}
