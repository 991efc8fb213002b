sources += files(
  'batches.c', 'gaps.c', 'history.c', 'jumps.c', 'mend.c', 'region.c', 'suspect.c',
)
