stream_sources = files(
  'encode/gate.c',
  'encode/metadata.c',
  'encode/picture.c',
  'encode/press.c',
  'encode/shot.c',
  'handles.c',
  'live/feed.c',
  'live/governor.c',
  'live/ladder.c',
  'live/lane.c',
  'live/lanes.c',
  'live/link.c',
  'live/live.c',
  'live/pipeline.c',
  'live/squeeze.c',
  'still/account.c',
  'still/files.c',
  'still/order.c',
  'still/stills.c',
)
stream_dependencies = [darkroom, world, video, yuv, dependency('libturbojpeg'), dependency('libzip'), dependency('spng')]
stream = declare_dependency(
  link_with: static_library('stream', stream_sources, dependencies: stream_dependencies),
  dependencies: stream_dependencies,
)
