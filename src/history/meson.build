sources += files(
  'batches.c', 'gaps.c', 'history.c', 'region.c', 'suspect.c',
)
