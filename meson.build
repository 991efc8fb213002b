project('bedcast', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
fs = import('fs')

add_project_arguments(
  '-D_GNU_SOURCE', '-DBC_VERSION="@0@"'.format(meson.project_version()),
  '-DBC_INSTALLED_CONFIG="@0@"'.format(
    get_option('prefix') / get_option('sysconfdir') / 'bedcast/bedcast.ini'),
  '-DBC_INSTALLED_PROGRAM="@0@"'.format(get_option('prefix') / get_option('bindir') / 'bedcast'),
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wvla',
  # No fused multiply-add, so that a seed gives the same bytes on every processor.
  '-ffp-contract=off', '-fno-math-errno',
  language: 'c')

libraries = [
  cc.find_library('m'), cc.find_library('csv'), dependency('threads'),
  dependency('gsl'), dependency('inih'), dependency('jansson'), dependency('libsystemd'),
  dependency('libuv'), dependency('sqlite3'), dependency('xlsxwriter'),
]

# Turns a text file into the C string `bc_embedded_NAME`; a dot in the name becomes an underscore.
embed = generator(find_program('scripts/embed'),
  output: '@PLAINNAME@.c', arguments: ['@INPUT@', '@OUTPUT@'])
embedded = embed.process(run_command('sh', '-c',
  'find schema src config -name "*.sql" -o -name "*.css" -o -name generator.ini | sort', check: true).stdout().split())
sources = run_command('sh', '-c', 'find src -name "*.c" ! -path "src/cli/*" | sort', check: true).stdout().split()
cli_sources = run_command('sh', '-c', 'ls src/cli/*.c', check: true).stdout().split()

headers = include_directories('include', 'src')
core = declare_dependency(
  link_with: static_library('bedcast', sources, embedded,
    include_directories: headers, dependencies: libraries),
  include_directories: headers,
  dependencies: libraries)

commands = ''
foreach name : ['ingest', 'forecast', 'status', 'report', 'export', 'compare', 'fit', 'curves',
    'backtest', 'validate', 'predict', 'hazards', 'generate', 'runs', 'rerun', 'daemon', 'rescan', 'cancel', 'backup', 'prune', 'settings']
  if name == 'curves' or fs.exists('src/cli' / name + '.c')
    commands += 'X(@0@)'.format(name)
  endif
endforeach
bedcast = executable('bedcast', cli_sources, c_args: '-DCOMMANDS=' + commands,
  dependencies: core, install: true)

subdir('tests')
foreach part : ['systemd', 'tests/fuzz']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach
