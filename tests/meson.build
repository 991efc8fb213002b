check = dependency('check', required: false)
if not check.found()
  subdir_done()
endif

support = static_library('support',
  run_command('sh', '-c', 'ls support/*.c', check: true).stdout().split(),
  dependencies: [core, check])

foreach file : run_command('sh', '-c', 'ls unit/test_*.c', check: true).stdout().split()
  name = fs.stem(file)
  test(name,
    executable(name, file, link_with: support, dependencies: [core, check],
      build_by_default: false),
    workdir: meson.project_source_root(), timeout: 300)
endforeach
