/* A queue of tasks that run off the loop, one at a time and in order. Each lane has its own
 * database handle, which its tasks therefore never share. All calls are made on the loop. */
#pragma once

#include <stdbool.h>
#include <sys/queue.h>
#include <uv.h>

typedef struct bc_task {
    void (*work)(void *context); /* on another thread */
    void (*done)(void *context); /* afterwards, on the loop; may free or resubmit the task */
    void *context;
    TAILQ_ENTRY(bc_task) link;
} bc_task;

typedef struct {
    uv_loop_t *loop;
    uv_work_t request;
    bc_task *running; /* NULL only if none is waiting either */
    TAILQ_HEAD(, bc_task) waiting;
} bc_lane;

void bc_lane_init(bc_lane *lane, uv_loop_t *loop);
void bc_lane_submit(bc_lane *lane, bc_task *task);
/* True if the task was waiting here; it then never runs. */
bool bc_lane_withdraw(bc_lane *lane, bc_task *task);
