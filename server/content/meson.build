content_sources = files(
  'image.c',
  'import_job.c',
  'land.c',
  'land_cache.c',
  'land_mesh.c',
  'land_shape.c',
  'library.c',
  'mesh_builder.c',
  'model.c',
  'model_check.c',
  'model_wire.c',
  'pose.c',
  'shapes.c',
)
import_subdir = get_option('libexecdir') / 'fjord'
content_dependencies = [base, jansson, dependency('libuv')]
content_arguments = [
  '-DFJORD_PREFIX="@0@"'.format(get_option('prefix')),
  '-DFJORD_IMPORT_SUBDIR="@0@"'.format(import_subdir),
]
content = declare_dependency(
  link_with: static_library(
    'content', content_sources, c_args: content_arguments, dependencies: content_dependencies,
  ),
  dependencies: content_dependencies,
)
