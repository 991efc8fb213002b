sources += files(
  'agenda.c', 'batch.c', 'calendar.c', 'counts.c', 'histogram.c', 'hospital.c',
  'multistate.c', 'parametric.c', 'presence.c', 'quantiles.c', 'sim.c', 'site.c', 'tally.c',
  'timeline.c', 'ward.c',
)
