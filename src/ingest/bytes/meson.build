sources += files(
  'date_order.c', 'dates.c', 'numbers.c', 'rows.c', 'words.c',
)
