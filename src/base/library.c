#include "base/library.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The build takes these from the libraries whose headers it uses. */
static const char *const sonames[BC_LIBRARIES] = {BC_SONAME_ICAL, BC_SONAME_SYSTEMD,
                                                  BC_SONAME_XLSXWRITER, BC_SONAME_ZIP};
static void *_Atomic handles[BC_LIBRARIES];

static void *or_die(void *found)
{
    if (!found) {
        fprintf(stderr, "bedcast: %s\n", dlerror());
        _Exit(EXIT_FAILURE);
    }
    return found;
}

/* Threads that race here all get the same handle. */
static void *handle_of(bc_library library)
{
    if (!handles[library])
        handles[library] = or_die(dlopen(sonames[library], RTLD_LAZY));
    return handles[library];
}

bc_function *bc_library_function(bc_library library, const char *name)
{
    void *address = or_die(dlsym(handle_of(library), name));
    bc_function *function = NULL;
    memcpy((void *)&function, (const void *)&address, sizeof function);
    return function;
}

void bc_libraries_load(void)
{
    for (bc_library library = 0; library < BC_LIBRARIES; library++)
        handle_of(library);
}
