sources += files(
  'beds.c', 'findings.c', 'outlook.c', 'records.c', 'records_to_stays.c', 'resources.c', 'result.c', 'run.c',
  'snapshot.c',
)
