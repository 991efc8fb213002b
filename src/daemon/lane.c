#include "daemon/lane.h"

static void start_next(bc_lane *lane);

static void work(uv_work_t *request)
{
    const bc_lane *lane = request->data;
    lane->running->work(lane->running->context);
}

static void after_work(uv_work_t *request, int status)
{
    (void)status;
    bc_lane *lane = request->data;
    bc_task *finished = lane->running;
    start_next(lane);
    finished->done(finished->context);
}

static void start_next(bc_lane *lane)
{
    lane->running = TAILQ_FIRST(&lane->waiting);
    if (!lane->running)
        return;
    TAILQ_REMOVE(&lane->waiting, lane->running, link);
    uv_queue_work(lane->loop, &lane->request, work, after_work);
}

void bc_lane_init(bc_lane *lane, uv_loop_t *loop)
{
    *lane = (bc_lane){.loop = loop, .request.data = lane};
    TAILQ_INIT(&lane->waiting);
}

void bc_lane_submit(bc_lane *lane, bc_task *task)
{
    TAILQ_INSERT_TAIL(&lane->waiting, task, link);
    if (!lane->running)
        start_next(lane);
}

bool bc_lane_withdraw(bc_lane *lane, bc_task *task)
{
    for (bc_task *at = TAILQ_FIRST(&lane->waiting); at; at = TAILQ_NEXT(at, link))
        if (at == task) {
            TAILQ_REMOVE(&lane->waiting, task, link);
            return true;
        }
    return false;
}
