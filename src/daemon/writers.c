#include "daemon/writers.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdalign.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { NAME_GONE = IN_DELETE | IN_MOVED_FROM };

struct bc_writers {
    int events; /* inotify's descriptor, or -1 */
    bool watching, remote;
    bc_strings unclosed;
    uint32_t moving; /* the cookie of an unclosed file that is being renamed */
};

bc_writers *bc_writers_new(void)
{
    bc_writers *writers = bc_alloc(1, sizeof *writers);
    writers->events = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    return writers;
}

void bc_writers_free(bc_writers *writers)
{
    if (writers->events >= 0)
        close(writers->events);
    bc_strings_free(&writers->unclosed);
    free(writers);
}

static bool is_share(const char *folder)
{
    static const unsigned long shares[] = {NFS_SUPER_MAGIC,  SMB_SUPER_MAGIC,  CIFS_SUPER_MAGIC,
                                           SMB2_SUPER_MAGIC, CEPH_SUPER_MAGIC, AFS_FS_MAGIC};
    struct statfs system;
    if (statfs(folder, &system) != 0)
        return false;
    for (size_t i = 0; i < BC_COUNT(shares); i++)
        if ((uint32_t)system.f_type == shares[i])
            return true;
    return false;
}

void bc_writers_watch(bc_writers *writers, const char *folder)
{
    uint32_t wanted = IN_CREATE | IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE | IN_MOVED_TO | NAME_GONE |
                      IN_MOVE_SELF | IN_EXCL_UNLINK;
    writers->watching = inotify_add_watch(writers->events, folder, wanted) >= 0;
    writers->remote = is_share(folder);
}

bool bc_writers_are_remote(const bc_writers *writers)
{
    return writers->remote;
}

static void take_event(bc_writers *writers, const struct inotify_event *event)
{
    bc_strings *unclosed = &writers->unclosed;
    if (event->mask & (IN_IGNORED | IN_MOVE_SELF))
        writers->watching = false;
    if (!event->len)
        return;
    int at = bc_strings_find(unclosed, event->name);
    bool renamed_open = (event->mask & IN_MOVED_TO) && event->cookie == writers->moving;
    if ((event->mask & IN_MODIFY) || renamed_open) {
        if (at < 0)
            bc_strings_add(unclosed, "%s", event->name);
    } else if (at >= 0 && (event->mask & (IN_CLOSE_WRITE | IN_MOVED_TO | NAME_GONE))) {
        writers->moving = event->cookie;
        free(unclosed->items[at]);
        unclosed->items[at] = unclosed->items[--unclosed->count];
    }
}

bool bc_writers_update(bc_writers *writers)
{
    alignas(struct inotify_event) char block[4096];
    bool changed = !writers->watching;
    for (ssize_t length; (length = read(writers->events, block, sizeof block)) > 0; changed = true)
        for (ssize_t at = 0; at < length;) {
            const struct inotify_event *event = (const struct inotify_event *)(block + at);
            take_event(writers, event);
            at += (ssize_t)(sizeof *event + event->len);
        }
    return changed;
}

bc_writing bc_writers_of(const bc_writers *writers, const char *name, int fd)
{
    /* fcntl(2): a read lease is refused while anybody has the file open for writing. That is
     * exact, but only its owner may ask, and a share refuses for reasons of its own. */
    if (!writers->remote) {
        if (fcntl(fd, F_SETLEASE, F_RDLCK) == 0) {
            fcntl(fd, F_SETLEASE, F_UNLCK);
            return BC_NOT_WRITING;
        }
        if (errno == EAGAIN)
            return BC_WRITING;
    }
    return bc_strings_find(&writers->unclosed, name) >= 0 ? BC_PROBABLY_WRITING : BC_NOT_WRITING;
}
