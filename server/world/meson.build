world_sources = files(
  'almanac.c',
  'camera.c',
  'catalog.c',
  'command.c',
  'drift.c',
  'journey.c',
  'references.c',
  'transitions.c',
  'world.c',
)
world = declare_dependency(
  link_with: static_library('world', world_sources, dependencies: [content, protocol]),
  dependencies: [content, protocol],
)
