embedded = custom_target(
  'embedded',
  output: 'embedded.c',
  command: [find_program('python3'), files('../../tools/embed.py'), meson.project_source_root(), '@OUTPUT@'],
  build_always_stale: true,
)

base_sources = files(
  'bvh.c',
  'file.c',
  'geodesy.c',
  'installed.c',
  'log.c',
  'memory.c',
  'noise.c',
  'parallel.c',
  'problem.c',
  'resource.c',
  'timing.c',
  'worker.c',
)
base = declare_dependency(
  link_with: static_library(
    'base', base_sources, embedded,
    c_args: '-DFJORD_PREFIX="@0@"'.format(get_option('prefix')), include_directories: includes,
    dependencies: cglm,
  ),
  include_directories: includes,
  dependencies: [math, threads, cglm],
)
