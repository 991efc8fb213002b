sources += files(
  'agenda.c', 'bulk.c', 'histogram.c', 'hospital.c', 'ledger.c', 'night.c', 'patients.c',
  'poisson.c', 'pools.c', 'pull.c', 'room.c', 'row.c', 'sim.c', 'site.c', 'tally.c', 'walk.c',
  'world.c',
  'graph/build.c', 'graph/counts.c', 'graph/graph.c', 'graph/multistate.c', 'graph/network.c',
  'graph/parametric.c', 'graph/presence.c', 'graph/quantiles.c', 'graph/timeline.c',
)
