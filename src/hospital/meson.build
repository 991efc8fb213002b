sources += files(
  'areas.c',
  'beds.c', 'bookings.c', 'findings.c', 'holidays.c', 'members.c', 'outlook.c', 'records.c',
  'records_to_stays.c', 'resources.c', 'result.c', 'run.c', 'snapshot.c', 'snapshot_cut.c',
  'small_counts.c', 'withhold.c',
)
