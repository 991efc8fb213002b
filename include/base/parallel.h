/* A loop whose turns run on several threads. */
#pragma once

/* `thread` is below the thread count, for indexing scratch space. */
typedef void bc_parallel_body(void *context, int turn, int thread);

/* The thread count that a setting asks for: 0 means every core that we may use. */
int bc_parallel_threads(int wanted);

/* Runs turns 0 to count-1, each once, begun in order, and returns when all are done. */
void bc_parallel_for(int count, int threads, bc_parallel_body *body, void *context);
