/* Each call opens its file anew. A busy server would keep one open for each thread. */
#define _POSIX_C_SOURCE 200809L
#include "directory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support.h"

static int fd_of(void *directory) { return ((struct directory *)directory)->fd; }

static int open_in(void *directory, const char *file, int flags) {
    return openat(fd_of(directory), file, flags | O_CLOEXEC, 0666);
}

static int32_t error_of(long result) { return result < 0 ? errno : 0; }

/* Closes the file, and gives the first error. */
static int32_t finish(int fd, int32_t error) {
    int32_t closing = error_of(close(fd));
    return error ? error : closing;
}

static int32_t list_files(void *directory, txk_disk_found found, void *listing) {
    int fd = open_in(directory, ".", O_RDONLY);
    if (fd < 0) return errno;
    DIR *stream = fdopendir(fd);
    if (!stream) return finish(fd, errno);
    for (struct dirent *entry; errno = 0, (entry = readdir(stream));) found(listing, entry->d_name);
    int32_t error = errno;
    closedir(stream);
    return error;
}

static int32_t read_file(void *directory, const char *file, uint64_t offset, void *buffer, size_t capacity,
                         size_t *len, uint32_t *is_missing) {
    int fd = open_in(directory, file, O_RDONLY);
    *is_missing = fd < 0 && errno == ENOENT;
    if (fd < 0) return *is_missing ? 0 : errno;
    for (*len = 0; *len < capacity;) {
        ssize_t count = pread(fd, (char *)buffer + *len, capacity - *len, (off_t)(offset + *len));
        if (count == 0) break;
        if (count > 0) *len += (size_t)count;
        else if (errno != EINTR) return finish(fd, errno);
    }
    return finish(fd, 0);
}

static int32_t create_file(void *directory, const char *file) {
    int fd = open_in(directory, file, O_WRONLY | O_CREAT | O_TRUNC);
    return fd < 0 ? errno : finish(fd, 0);
}

static int32_t write_file(void *directory, const char *file, uint64_t offset, const void *bytes, size_t len) {
    int fd = open_in(directory, file, O_WRONLY);
    if (fd < 0) return errno;
    for (size_t done = 0; done < len;) {
        ssize_t count = pwrite(fd, (const char *)bytes + done, len - done, (off_t)(offset + done));
        if (count >= 0) done += (size_t)count;
        else if (errno != EINTR) return finish(fd, errno);
    }
    return finish(fd, 0);
}

static int32_t sync_file(void *directory, const char *file) {
    int fd = open_in(directory, file, O_WRONLY);
    return fd < 0 ? errno : finish(fd, error_of(fdatasync(fd)));
}

static int32_t rename_file(void *directory, const char *from, const char *to) {
    return error_of(renameat(fd_of(directory), from, fd_of(directory), to));
}

static int32_t remove_file(void *directory, const char *file) { return error_of(unlinkat(fd_of(directory), file, 0)); }

static int32_t sync_names(void *directory) { return error_of(fsync(fd_of(directory))); }

void directory_open(struct directory *directory, const char *path) {
    if (mkdir(path, 0777) < 0 && errno != EEXIST) die(path, strerror(errno));
    directory->fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory->fd < 0) die(path, strerror(errno));

    /* The directory's own name must survive a crash too. */
    int parent = open_in(directory, "..", O_RDONLY);
    if (parent < 0 || fsync(parent) < 0) die(path, strerror(errno));
    close(parent);

    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    directory->lock = open_in(directory, "lock", O_WRONLY | O_CREAT);
    if (directory->lock < 0) die(path, strerror(errno));
    if (fcntl(directory->lock, F_SETLK, &whole) < 0) die(path, "another process is using it");

    directory->disk = (txk_disk){
        .struct_size = sizeof directory->disk,
        .context = directory,
        .list = list_files,
        .read = read_file,
        .create = create_file,
        .write = write_file,
        .sync = sync_file,
        .rename = rename_file,
        .remove = remove_file,
        .sync_names = sync_names,
    };
}

void directory_close(struct directory *directory) {
    close(directory->lock);
    close(directory->fd);
}
