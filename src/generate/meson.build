sources += files(
  'curve.c', 'export.c', 'parameters.c', 'patients.c', 'values.c',
)
