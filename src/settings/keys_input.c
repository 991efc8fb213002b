#include "settings/keys.h"

const bc_key bc_keys_input[] = {
    {0},
};
