sources += files(
  'casemix.c', 'describe.c', 'design.c', 'episodes.c', 'hazards.c', 'multistate.c', 'prediction.c',
  'recent.c', 'sampling.c', 'suits.c', 'terms.c', 'validation.c', 'walk.c',
)
