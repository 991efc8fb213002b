/* libzip, loaded on first use. */
#pragma once

#include "base/library.h"

#include <zip.h>

#define zip_discard BC_FROM(BC_LIBZIP, zip_discard)
#define zip_error_code_zip BC_FROM(BC_LIBZIP, zip_error_code_zip)
#define zip_error_fini BC_FROM(BC_LIBZIP, zip_error_fini)
#define zip_error_init BC_FROM(BC_LIBZIP, zip_error_init)
#define zip_error_strerror BC_FROM(BC_LIBZIP, zip_error_strerror)
#define zip_error_to_data BC_FROM(BC_LIBZIP, zip_error_to_data)
#define zip_fclose BC_FROM(BC_LIBZIP, zip_fclose)
#define zip_file_get_error BC_FROM(BC_LIBZIP, zip_file_get_error)
#define zip_fopen_index BC_FROM(BC_LIBZIP, zip_fopen_index)
#define zip_fread BC_FROM(BC_LIBZIP, zip_fread)
#define zip_get_error BC_FROM(BC_LIBZIP, zip_get_error)
#define zip_get_num_entries BC_FROM(BC_LIBZIP, zip_get_num_entries)
#define zip_name_locate BC_FROM(BC_LIBZIP, zip_name_locate)
#define zip_open BC_FROM(BC_LIBZIP, zip_open)
#define zip_open_from_source BC_FROM(BC_LIBZIP, zip_open_from_source)
#define zip_source_free BC_FROM(BC_LIBZIP, zip_source_free)
#define zip_source_function_create BC_FROM(BC_LIBZIP, zip_source_function_create)
#define zip_source_seek_compute_offset BC_FROM(BC_LIBZIP, zip_source_seek_compute_offset)
#define zip_stat BC_FROM(BC_LIBZIP, zip_stat)
#define zip_stat_index BC_FROM(BC_LIBZIP, zip_stat_index)
#define zip_stat_init BC_FROM(BC_LIBZIP, zip_stat_init)
