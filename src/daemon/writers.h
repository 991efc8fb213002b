/* What the kernel can tell of who is writing in a folder. libuv's own watcher does not say when a
 * file is closed, so this uses inotify directly. */
#pragma once

#include <stdbool.h>

typedef struct bc_writers bc_writers;

typedef enum {
    BC_NOT_WRITING,      /* as far as we can see */
    BC_MAYBE_WRITING,    /* it was there before we began to watch */
    BC_PROBABLY_WRITING, /* it was created or changed, and has not been closed since */
    BC_WRITING,
} bc_writing;

bc_writers *bc_writers_new(void);
void bc_writers_free(bc_writers *writers);

/* May be repeated. */
void bc_writers_watch(bc_writers *writers, const char *folder);
/* Whether the folder is a network share, whose other users we cannot see. */
bool bc_writers_are_remote(const bc_writers *writers);

/* Takes in what has happened. True if the folder may have changed. */
bool bc_writers_update(bc_writers *writers);
/* `fd` is that file, open for reading. The process must ignore SIGIO. */
bc_writing bc_writers_of(bc_writers *writers, const char *name, int fd);
