#include "base/command.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

bool bc_command_split(const char *line, bc_strings *words, bc_error *error)
{
    static const char spaces[] = " \t";
    char quote = 0;
    for (line += strspn(line, spaces); *line; line += strspn(line, spaces)) {
        bc_buffer word = {0};
        for (; *line && (quote || !strchr(spaces, *line)); line++)
            if (quote ? *line == quote : *line == '"' || *line == '\'')
                quote = (char)(quote ? 0 : *line);
            else
                bc_buffer_add(&word, line, 1);
        *BC_APPEND(words->items, words->count) = bc_buffer_take(&word);
    }
    if (quote)
        return bc_fail(error, BC_USAGE, "a %c is not closed", quote);
    return words->count > 0 || bc_fail(error, BC_USAGE, "no program is named");
}

/* Borrows the strings. */
static char **environment_with(const char *variable)
{
    char **list = NULL;
    int count = 0;
    for (char **inherited = environ; *inherited; inherited++)
        if (strncmp(*inherited, variable, strcspn(variable, "=") + 1) != 0)
            *BC_APPEND(list, count) = *inherited;
    *BC_APPEND(list, count) = (char *)variable;
    *BC_APPEND(list, count) = NULL;
    return list;
}

/* In a process group of its own, and ignoring none of the signals that we do. Returns an errno. */
static int start(char **arguments, char **environment, pid_t *child)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
    int cause = posix_spawnp(child, arguments[0], &files, &attributes, arguments, environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return cause;
}

static bool await(pid_t child, double max_seconds, const atomic_bool *cancel, bc_error *error)
{
    enum { PAUSE_MICROSECONDS = 20000 };
    double deadline = bc_clock_elapsed_seconds() + max_seconds;
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(child, &status, WNOHANG)) == 0 && !*cancel &&
           bc_clock_elapsed_seconds() < deadline)
        usleep(PAUSE_MICROSECONDS);
    if (ended == 0) {
        kill(-child, SIGKILL);
        waitpid(child, NULL, 0);
        return *cancel ? bc_fail(error, BC_CANCELLED, "cancelled")
                       : bc_fail(error, BC_FAILED, "killed after %g seconds", max_seconds);
    }
    if (ended < 0)
        return bc_fail(error, BC_FAILED, "cannot learn how it ended: %s", strerror(errno));
    if (WIFSIGNALED(status))
        return bc_fail(error, BC_FAILED, "killed by signal %d", WTERMSIG(status));
    return WEXITSTATUS(status) == 0 ||
           bc_fail(error, BC_FAILED, "exited with status %d", WEXITSTATUS(status));
}

bool bc_command_run(const char *line, const char *variable, double max_seconds,
                    const atomic_bool *cancel, bc_error *error)
{
    bc_strings words = {0};
    bool ok = bc_command_split(line, &words, error);
    if (ok) {
        *BC_APPEND(words.items, words.count) = NULL;
        char **environment = environment_with(variable);
        pid_t child = 0;
        int cause = start(words.items, environment, &child);
        free(environment);
        ok = cause ? bc_fail(error, BC_FAILED, "cannot be run: %s", strerror(cause))
                   : await(child, max_seconds, cancel, error);
        if (!ok) /* the arguments may hold a password, so they stay out of the log */
            bc_error_prefix(error, "%s", words.items[0]);
    }
    bc_strings_free(&words);
    return ok;
}
