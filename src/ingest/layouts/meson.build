sources += files(
  'cells.c', 'columns.c', 'cutoff.c', 'daily.c', 'digest.c', 'export.c', 'faults.c', 'header.c',
  'holidays.c', 'icalendar.c', 'lost.c', 'patients.c', 'read.c', 'reader.c', 'sites.c',
  'snapshot.c', 'weeks.c',
)
