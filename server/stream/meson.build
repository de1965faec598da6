stream_sources = files(
  'metadata.c',
  'picture.c',
  'still_order.c',
)
stream_dependencies = [world, dependency('libturbojpeg'), dependency('spng')]
stream = declare_dependency(
  link_with: static_library('stream', stream_sources, dependencies: stream_dependencies),
  dependencies: stream_dependencies,
)
