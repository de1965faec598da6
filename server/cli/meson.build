cli_sources = files(
  'check.c',
  'inputs.c',
  'options.c',
  'render.c',
  'sequence.c',
)
cli = declare_dependency(
  link_with: static_library('cli', cli_sources, dependencies: [stream, gpu]),
  dependencies: [stream, gpu],
)
