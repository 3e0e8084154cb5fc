/* A disk in memory, for the C and C++ tests. All zeros is an empty one. */
#ifndef MEMORY_DISK_H
#define MEMORY_DISK_H

#include <errno.h>
#include <string.h>

#include "check.h"

enum { DISK_FILES = 16, FILE_BYTES = 8192 };

struct memory_file {
    char name[TXK_CICADA_NAME_BYTES];
    size_t len;
    char data[FILE_BYTES];
};

struct memory_disk {
    struct memory_file files[DISK_FILES];
    /* The call with this number, counted from 1, fails with EIO. */
    int calls, failing_call;
    /* Runs within every call, if set. */
    void (*meddle)(void);
};

/* "" finds a free place. */
static struct memory_file *file_named(void *disk, const char *name) {
    struct memory_file *files = ((struct memory_disk *)disk)->files;
    for (int i = 0; i < DISK_FILES; i++)
        if (!strcmp(files[i].name, name)) return &files[i];
    return NULL;
}

static int32_t disk_call(void *context) {
    struct memory_disk *disk = (struct memory_disk *)context;
    if (disk->meddle) disk->meddle();
    return ++disk->calls == disk->failing_call ? EIO : 0;
}

static int32_t disk_list(void *disk, txk_disk_found found, void *listing) {
    if (disk_call(disk)) return EIO;
    found(listing, "not the journal's \xff");
    found(listing, NULL);
    for (int i = 0; i < DISK_FILES; i++) found(listing, ((struct memory_disk *)disk)->files[i].name);
    return 0;
}

static int32_t disk_read(void *disk, const char *name, uint64_t offset, void *buffer, size_t capacity, size_t *len,
                         uint32_t *is_missing) {
    struct memory_file *file = file_named(disk, name);
    *is_missing = !file;
    *len = file && offset < file->len ? file->len - offset : 0;
    if (*len > capacity) *len = capacity;
    if (*len) memcpy(buffer, file->data + offset, *len);
    return disk_call(disk);
}

static int32_t disk_create(void *disk, const char *name) {
    if (disk_call(disk)) return EIO;
    struct memory_file *file = file_named(disk, file_named(disk, name) ? name : "");
    TRUE(file);
    memset(file, 0, sizeof *file);
    strcpy(file->name, name);
    return 0;
}

static int32_t disk_write(void *disk, const char *name, uint64_t offset, const void *bytes, size_t len) {
    if (disk_call(disk)) return EIO;
    struct memory_file *file = file_named(disk, name);
    TRUE(file && offset + len <= FILE_BYTES);
    memcpy(file->data + offset, bytes, len);
    if (file->len < offset + len) file->len = offset + len;
    return 0;
}

static int32_t disk_sync(void *disk, const char *name) {
    TRUE(file_named(disk, name));
    return disk_call(disk);
}

static int32_t disk_rename(void *disk, const char *from, const char *to) {
    if (disk_call(disk)) return EIO;
    if (file_named(disk, to)) file_named(disk, to)->name[0] = 0;
    strcpy(file_named(disk, from)->name, to);
    return 0;
}

static int32_t disk_remove(void *disk, const char *name) {
    if (disk_call(disk)) return EIO;
    file_named(disk, name)->name[0] = 0;
    return 0;
}

static txk_disk disk_on(struct memory_disk *files) {
    txk_disk disk = {sizeof disk, files,     disk_list,   disk_read,   disk_create,
                     disk_write,  disk_sync, disk_rename, disk_remove, disk_call};
    return disk;
}

#endif
