sources += files(
  'forget.c', 'holidays.c', 'inputs.c', 'inputs_write.c', 'migrate.c', 'operations.c', 'publish.c',
  'runs_find.c', 'runs_load.c', 'runs_save.c', 'sql.c', 'status.c', 'store.c',
  'runs_load_result.c', 'runs_save_result.c', 'withhold.c',
)
