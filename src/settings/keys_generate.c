#include "settings/keys.h"

const bc_key bc_keys_generate[] = {
    {0},
};
