/* Libraries that few commands need are loaded on first use. With all that they bring in, linking
 * them would triple the time that the program takes to start.
 *
 * Each has a header here, such as base/libzip.h, to include in the place of its own. Add a function
 * there before calling it, or the program will not link. */
#pragma once

typedef enum { BC_LIBICAL, BC_LIBSYSTEMD, BC_LIBXLSXWRITER, BC_LIBZIP, BC_LIBRARIES } bc_library;

typedef void bc_function(void);

/* From any thread. A library that cannot be loaded ends the program, as it would if linked. */
bc_function *bc_library_function(bc_library library, const char *name);
#define BC_FROM(library, name) ((__typeof__(name) *)bc_library_function(library, #name))

/* For a process that runs unattended, and should fail now or not at all. */
void bc_libraries_load(void);
