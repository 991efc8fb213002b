/* libxlsxwriter, loaded on first use. */
#pragma once

#include "base/library.h"

#include <xlsxwriter.h>

#define chart_add_series BC_FROM(BC_LIBXLSXWRITER, chart_add_series)
#define chart_axis_major_gridlines_set_line \
    BC_FROM(BC_LIBXLSXWRITER, chart_axis_major_gridlines_set_line)
#define chart_axis_set_interval_tick BC_FROM(BC_LIBXLSXWRITER, chart_axis_set_interval_tick)
#define chart_axis_set_interval_unit BC_FROM(BC_LIBXLSXWRITER, chart_axis_set_interval_unit)
#define chart_axis_set_min BC_FROM(BC_LIBXLSXWRITER, chart_axis_set_min)
#define chart_axis_set_num_format BC_FROM(BC_LIBXLSXWRITER, chart_axis_set_num_format)
#define chart_legend_set_position BC_FROM(BC_LIBXLSXWRITER, chart_legend_set_position)
#define chart_series_set_categories BC_FROM(BC_LIBXLSXWRITER, chart_series_set_categories)
#define chart_series_set_line BC_FROM(BC_LIBXLSXWRITER, chart_series_set_line)
#define chart_series_set_name BC_FROM(BC_LIBXLSXWRITER, chart_series_set_name)
#define chart_series_set_values BC_FROM(BC_LIBXLSXWRITER, chart_series_set_values)
#define chart_title_set_name BC_FROM(BC_LIBXLSXWRITER, chart_title_set_name)
#define format_set_align BC_FROM(BC_LIBXLSXWRITER, format_set_align)
#define format_set_bg_color BC_FROM(BC_LIBXLSXWRITER, format_set_bg_color)
#define format_set_bold BC_FROM(BC_LIBXLSXWRITER, format_set_bold)
#define format_set_bottom BC_FROM(BC_LIBXLSXWRITER, format_set_bottom)
#define format_set_font_color BC_FROM(BC_LIBXLSXWRITER, format_set_font_color)
#define format_set_font_size BC_FROM(BC_LIBXLSXWRITER, format_set_font_size)
#define format_set_num_format BC_FROM(BC_LIBXLSXWRITER, format_set_num_format)
#define format_set_rotation BC_FROM(BC_LIBXLSXWRITER, format_set_rotation)
#define lxw_strerror BC_FROM(BC_LIBXLSXWRITER, lxw_strerror)
#define lxw_tmpfile BC_FROM(BC_LIBXLSXWRITER, lxw_tmpfile)
#define workbook_add_chart BC_FROM(BC_LIBXLSXWRITER, workbook_add_chart)
#define workbook_add_format BC_FROM(BC_LIBXLSXWRITER, workbook_add_format)
#define workbook_add_worksheet BC_FROM(BC_LIBXLSXWRITER, workbook_add_worksheet)
#define workbook_close BC_FROM(BC_LIBXLSXWRITER, workbook_close)
#define workbook_new_opt BC_FROM(BC_LIBXLSXWRITER, workbook_new_opt)
#define worksheet_autofilter BC_FROM(BC_LIBXLSXWRITER, worksheet_autofilter)
#define worksheet_fit_to_pages BC_FROM(BC_LIBXLSXWRITER, worksheet_fit_to_pages)
#define worksheet_freeze_panes BC_FROM(BC_LIBXLSXWRITER, worksheet_freeze_panes)
#define worksheet_insert_chart_opt BC_FROM(BC_LIBXLSXWRITER, worksheet_insert_chart_opt)
#define worksheet_set_column BC_FROM(BC_LIBXLSXWRITER, worksheet_set_column)
#define worksheet_set_landscape BC_FROM(BC_LIBXLSXWRITER, worksheet_set_landscape)
#define worksheet_set_row BC_FROM(BC_LIBXLSXWRITER, worksheet_set_row)
#define worksheet_write_number BC_FROM(BC_LIBXLSXWRITER, worksheet_write_number)
#define worksheet_write_string BC_FROM(BC_LIBXLSXWRITER, worksheet_write_string)
