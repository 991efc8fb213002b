/* An open database. One handle serves one thread at a time. */
#pragma once

typedef struct bc_store bc_store;
