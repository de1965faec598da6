project(
  'fjord', 'c', 'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu17', 'cpp_std=c++17', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DFJORD_VERSION="@0@"'.format(meson.project_version()),
  # Vectors and matrices live inside plain heap structs, which have no SIMD alignment.
  '-DCGLM_ALL_UNALIGNED',
  '-fno-math-errno',
  # At -O2 alone, GCC vectorises only loops whose length it knows.
  '-ftree-vectorize',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  '-Wno-missing-field-initializers',
  language: 'c',
)

includes = include_directories('.', 'server')
math = cc.find_library('m')
threads = dependency('threads')
yuv = cc.find_library('yuv')
jansson = dependency('jansson')
cglm = dependency('cglm').partial_dependency(compile_args: true, includes: true)

# Each layer is a static library that declares the layers below it, lowest first.
subdir('server/base')
subdir('protocol')
subdir('server/content')
subdir('server/import')
subdir('server/gpu')
subdir('server/video')
subdir('server/darkroom')
subdir('server/world')
subdir('server/render')
subdir('server/stream')
subdir('server/store')
subdir('server/api')
subdir('server/net')
subdir('server/cli')

fjord = executable('fjord', 'server/main.c', dependencies: [cli, render], install: true)

install_man('docs/fjord.1')
subdir('systemd')
subdir('tests/unit')
if not get_option('tests').disabled()
  subdir('tests/stand_in')
endif
subdir('tests/fuzz')

# In the build folder's top, where fjord looks for them first.
importer = executable(
  'fjord-import', 'server/import/main.c',
  dependencies: import_stages,
  install: true, install_dir: import_subdir,
)
executable(
  'fjord-terrain', terrain_sources,
  dependencies: [import_stages, gdal],
  install: true, install_dir: import_subdir,
)
shared_module(
  'fjord-video', video_module_sources,
  name_prefix: '', gnu_symbol_visibility: 'hidden', link_args: '-Wl,--exclude-libs,ALL',
  dependencies: video_module_dependencies,
  install: true, install_dir: video_subdir,
)
