sources += files(
  'cells.c', 'columns.c', 'cutoff.c', 'daily.c', 'date_order.c', 'dates.c', 'digest.c', 'export.c',
  'faults.c', 'header.c', 'matching.c', 'merge_days.c', 'merge_patients.c', 'merge_rules.c',
  'numbers.c', 'patients.c', 'reader.c', 'rows.c', 'silence.c', 'sites.c', 'snapshot.c', 'words.c',
)
