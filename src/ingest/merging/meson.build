sources += files(
  'days.c', 'holidays.c', 'matching.c', 'patients.c', 'rules.c', 'silence.c',
)
