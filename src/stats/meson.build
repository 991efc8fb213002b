sources += files(
  'auroc.c', 'cox.c', 'drift.c', 'law.c', 'minimise.c', 'random.c', 'score.c',
)
