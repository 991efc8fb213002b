sources += files('late_rows.c', 'nowcast.c', 'rule.c', 'usual.c')
