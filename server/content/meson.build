content_sources = files(
  'crown.c',
  'expression.c',
  'image.c',
  'import_job.c',
  'land.c',
  'land_cache.c',
  'land_mesh.c',
  'land_shape.c',
  'library.c',
  'lsystem.c',
  'mesh_builder.c',
  'model.c',
  'model_check.c',
  'model_wire.c',
  'occlusion.c',
  'pattern.c',
  'pattern_foliage.c',
  'pattern_tiles.c',
  'pose.c',
  'prefab.c',
  'prefab_recipe.c',
  'recipe.c',
  'rig.c',
  'shapes.c',
  'solid.c',
  'solid_round.c',
  'tree.c',
  'tree_recipe.c',
  'turtle.c',
)
import_subdir = get_option('libexecdir') / 'fjord'
content_dependencies = [protocol, dependency('libuv')]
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
