/* A disk on a POSIX directory. It has no state that changes, so threads can share it. */
#ifndef DIRECTORY_H
#define DIRECTORY_H

#include <txkit.h>

struct directory {
    int fd, lock;
    txk_disk disk;
};

/* Makes the directory if need be, and locks it against other processes. The struct must not move. */
void directory_open(struct directory *directory, const char *path);
void directory_close(struct directory *directory);

#endif
