epoxy = dependency('epoxy')
gpu_sources = files(
  'budget.c',
  'buffer.c',
  'catalogue.c',
  'device.c',
  'device_list.c',
  'gpu.c',
  'health.c',
  'pace.c',
  'program.c',
  'readback.c',
  'source.c',
  'texture.c',
  'timer.c',
)
gpu = declare_dependency(
  link_with: static_library('gpu', gpu_sources, dependencies: [base, epoxy]),
  dependencies: [base, epoxy, cc.find_library('dl', required: false)],
)
