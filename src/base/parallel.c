#include "base/parallel.h"

#include "base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    bc_parallel_body *body;
    void *context;
    int count;
    atomic_int next_turn, next_thread;
} loop;

int bc_parallel_threads(int wanted)
{
    cpu_set_t cores;
    if (wanted > 0)
        return wanted;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

static void *take_turns(void *argument)
{
    loop *shared = argument;
    int thread = atomic_fetch_add(&shared->next_thread, 1);
    for (int turn; (turn = atomic_fetch_add(&shared->next_turn, 1)) < shared->count;)
        shared->body(shared->context, turn, thread);
    return NULL;
}

void bc_parallel_for(int count, int threads, bc_parallel_body *body, void *context)
{
    loop shared = {.body = body, .context = context, .count = count};
    int wanted = BC_MAX(BC_MIN(threads, count) - 1, 0), started = 0;
    pthread_t *others = bc_alloc((size_t)wanted, sizeof *others);
    /* A thread that cannot start leaves its turns to the rest. */
    while (started < wanted && pthread_create(&others[started], NULL, take_turns, &shared) == 0)
        started++;
    take_turns(&shared);
    for (int i = 0; i < started; i++)
        pthread_join(others[i], NULL);
    free(others);
}
