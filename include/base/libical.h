/* libical, loaded on first use. */
#pragma once

#include "base/library.h"

#include <libical/ical.h>

#define icalcomponent_free BC_FROM(BC_LIBICAL, icalcomponent_free)
#define icalcomponent_get_first_component BC_FROM(BC_LIBICAL, icalcomponent_get_first_component)
#define icalcomponent_get_first_property BC_FROM(BC_LIBICAL, icalcomponent_get_first_property)
#define icalcomponent_get_next_component BC_FROM(BC_LIBICAL, icalcomponent_get_next_component)
#define icalcomponent_get_next_property BC_FROM(BC_LIBICAL, icalcomponent_get_next_property)
#define icalcomponent_get_status BC_FROM(BC_LIBICAL, icalcomponent_get_status)
#define icalcomponent_get_summary BC_FROM(BC_LIBICAL, icalcomponent_get_summary)
#define icalcomponent_get_uid BC_FROM(BC_LIBICAL, icalcomponent_get_uid)
#define icalerror_set_errors_are_fatal BC_FROM(BC_LIBICAL, icalerror_set_errors_are_fatal)
#define icalparser_parse_string BC_FROM(BC_LIBICAL, icalparser_parse_string)
#define icalproperty_get_duration BC_FROM(BC_LIBICAL, icalproperty_get_duration)
#define icalproperty_get_exdate BC_FROM(BC_LIBICAL, icalproperty_get_exdate)
#define icalproperty_get_rdate BC_FROM(BC_LIBICAL, icalproperty_get_rdate)
#define icalproperty_get_rrule BC_FROM(BC_LIBICAL, icalproperty_get_rrule)
#define icalproperty_get_value BC_FROM(BC_LIBICAL, icalproperty_get_value)
#define icalproperty_get_xlicerror BC_FROM(BC_LIBICAL, icalproperty_get_xlicerror)
#define icalrecur_iterator_free BC_FROM(BC_LIBICAL, icalrecur_iterator_free)
#define icalrecur_iterator_new BC_FROM(BC_LIBICAL, icalrecur_iterator_new)
#define icalrecur_iterator_next BC_FROM(BC_LIBICAL, icalrecur_iterator_next)
#define icaltime_is_null_time BC_FROM(BC_LIBICAL, icaltime_is_null_time)
#define icaltime_is_utc BC_FROM(BC_LIBICAL, icaltime_is_utc)
#define icaltime_null_time BC_FROM(BC_LIBICAL, icaltime_null_time)
#define icalvalue_get_datetime BC_FROM(BC_LIBICAL, icalvalue_get_datetime)
