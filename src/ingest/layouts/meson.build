sources += files(
  'cells.c', 'columns.c', 'cutoff.c', 'daily.c', 'digest.c', 'export.c', 'faults.c', 'header.c',
  'holidays.c', 'icalendar.c', 'patients.c', 'lost.c', 'read.c', 'reader.c', 'sites.c', 'snapshot.c',
)
