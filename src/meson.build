sources = []
foreach folder : [
  'base', 'cli', 'daemon', 'fit', 'generate', 'history', 'hospital', 'ingest', 'jobs', 'multistate',
  'report', 'settings', 'sim', 'stats', 'store',
]
  subdir(folder)
endforeach
