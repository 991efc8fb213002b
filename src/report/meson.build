sources += files(
  'briefing.c', 'compare.c', 'csv.c', 'forecast.c', 'hazards.c', 'json.c', 'notes.c',
  'page/chart.c', 'page/evidence.c', 'page/html.c', 'page/outlook.c', 'page/overview.c',
  'page/page.c', 'page/tables.c', 'prediction.c', 'rows.c', 'status.c', 'table.c', 'words.c',
  'workbook/close.c', 'workbook/grid.c', 'workbook/sheet.c', 'workbook/workbook.c',
  'actions.c', 'forecast_parts.c', 'page/calendar.c', 'page/fan.c', 'page/flows.c', 'page/grid.c', 'page/units.c', 'room.c',
)
