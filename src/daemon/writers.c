#include "daemon/writers.h"

#include "base/json.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdalign.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { NAME_GONE = IN_DELETE | IN_MOVED_FROM };

typedef enum {
    UNSEEN,
    NAMED, /* created, and not yet opened: a hard link stays so */
    OPEN,
    CLOSED,
} file_state;

struct bc_writers {
    int events; /* inotify's descriptor, or -1 */
    bool watching, remote;
    json_t *states;  /* a file_state for each name, as a hash table */
    uint32_t moving; /* the cookie of an open file that is being renamed */
};

bc_writers *bc_writers_new(void)
{
    bc_writers *writers = bc_alloc(1, sizeof *writers);
    writers->events = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    writers->states = json_object();
    return writers;
}

void bc_writers_free(bc_writers *writers)
{
    if (writers->events >= 0)
        close(writers->events);
    json_decref(writers->states);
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
    uint32_t wanted = IN_CREATE | IN_OPEN | IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE | IN_MOVED_TO |
                      NAME_GONE | IN_MOVE_SELF | IN_EXCL_UNLINK;
    writers->watching = inotify_add_watch(writers->events, folder, wanted) >= 0;
    writers->remote = is_share(folder);
}

bool bc_writers_are_remote(const bc_writers *writers)
{
    return writers->remote;
}

static file_state state_of(const bc_writers *writers, const char *name)
{
    return (file_state)json_integer_value(json_object_get(writers->states, name));
}

static void set_state(bc_writers *writers, const char *name, file_state state)
{
    if (state == UNSEEN)
        json_object_del(writers->states, name);
    else
        json_object_set_new_nocheck(writers->states, name, json_integer(state));
}

static file_state state_after(const bc_writers *writers, const struct inotify_event *event,
                              file_state before)
{
    if (event->mask & NAME_GONE)
        return UNSEEN;
    if (event->mask & IN_CREATE)
        return NAMED;
    if (event->mask & IN_MOVED_TO)
        return event->cookie == writers->moving ? OPEN : CLOSED;
    if (event->mask & IN_CLOSE_WRITE)
        return CLOSED;
    bool opened_new = (event->mask & IN_OPEN) && before == NAMED;
    return opened_new || (event->mask & IN_MODIFY) ? OPEN : before;
}

static void take_event(bc_writers *writers, const struct inotify_event *event)
{
    if (event->mask & (IN_IGNORED | IN_MOVE_SELF))
        writers->watching = false;
    if (event->mask & IN_Q_OVERFLOW)
        json_object_clear(writers->states);
    if (!event->len)
        return;
    file_state before = state_of(writers, event->name);
    if ((event->mask & IN_MOVED_FROM) && before == OPEN)
        writers->moving = event->cookie;
    set_state(writers, event->name, state_after(writers, event, before));
}

bool bc_writers_update(bc_writers *writers)
{
    alignas(struct inotify_event) char block[4096];
    bool changed = !writers->watching;
    for (ssize_t length; (length = read(writers->events, block, sizeof block)) > 0;)
        for (ssize_t at = 0; at < length;) {
            const struct inotify_event *event = (const struct inotify_event *)(block + at);
            take_event(writers, event);
            changed |= !(event->mask & IN_OPEN); /* or our own looking would count */
            at += (ssize_t)(sizeof *event + event->len);
        }
    return changed;
}

bc_writing bc_writers_of(bc_writers *writers, const char *name, int fd)
{
    /* fcntl(2): a read lease is refused while anybody has the file open for writing. That is exact,
     * but only its owner or a holder of CAP_LEASE may ask, and a share refuses for its own reasons.
     */
    if (!writers->remote) {
        if (fcntl(fd, F_SETLEASE, F_RDLCK) == 0) {
            fcntl(fd, F_SETLEASE, F_UNLCK);
            return BC_NOT_WRITING;
        }
        if (errno == EAGAIN)
            return BC_WRITING;
    }
    file_state state = state_of(writers, name);
    if (state == NAMED) /* the opening that we hear of next is our own */
        set_state(writers, name, CLOSED);
    if (state == OPEN)
        return BC_PROBABLY_WRITING;
    return state == UNSEEN && !writers->remote ? BC_MAYBE_WRITING : BC_NOT_WRITING;
}
