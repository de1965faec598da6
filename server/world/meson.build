world_sources = files(
  'almanac.c',
  'atmosphere.c',
  'bvh.c',
  'camera.c',
  'catalog.c',
  'command.c',
  'daylight.c',
  'drift.c',
  'journey.c',
  'lamps.c',
  'references.c',
  'scatter.c',
  'stage.c',
  'transitions.c',
  'world.c',
)
world = declare_dependency(
  link_with: static_library('world', world_sources, dependencies: [content, protocol]),
  dependencies: [content, protocol],
)
