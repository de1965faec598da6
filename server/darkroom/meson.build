darkroom_loops = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  darkroom_loops += {
    'avx2': ['-DWIDE_LANES', '-mavx2', '-mfma'],
    'avx512': ['-DWIDE_LANES', '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mfma'],
  }
endif
darkroom_libraries = []
foreach name, flags : darkroom_loops
  darkroom_libraries += static_library(
    'loop_' + name, 'loop.c',
    c_args: flags + ['-DDEVELOP=develop_' + name],
    dependencies: protocol,
  )
endforeach
darkroom = declare_dependency(
  link_with: static_library('darkroom', 'darkroom.c', link_with: darkroom_libraries, dependencies: protocol),
  dependencies: protocol,
)
