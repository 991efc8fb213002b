sources += files(
  'days.c', 'matching.c', 'patients.c', 'rules.c', 'silence.c',
)
