# One line a test, in folders that mirror the sources: its C file without `test_`, and the layers that it links.
unit_tests = {
  'api/news': [api],
  'base/file': [base],
  'base/noise': [base],
  'base/worker': [base],
  'content/import/wire': [content],
  'content/land/land': [content],
  'content/library': [content],
  'content/model/image': [content],
  'content/prefab/prefab': [content],
  'content/tree/lsystem': [content],
  'darkroom/darkroom': [darkroom],
  'gpu/catalogue': [gpu],
  'import/mesh/refine': [import_stages],
  'import/sandbox': [import_stages],
  'net/guard': [net],
  'protocol/json_text': [protocol],
  'protocol/patch': [protocol],
  'render/continuity': [render],
  'store/saved_world': [store],
  'store/store': [store],
  'stream/live/governor': [stream],
  'stream/live/link': [stream],
  'video/unit': [video],
  'world/commands': [world],
  'world/journey': [world],
  'world/moving/cameras': [world],
  'world/sky/almanac': [world],
  'world/sky/daylight': [world],
  'world/sky/drift': [world],
  'world/sky/metar': [world],
  'world/transitions': [world],
  'world/waves/waves': [world],
}

fs = import('fs')
cmocka = dependency('cmocka', required: get_option('tests'), disabler: true)
foreach path, layers : unit_tests
  name = fs.name(path)
  test(
    name,
    executable('test_' + name, fs.parent(path) / 'test_' + name + '.c', dependencies: layers + [cmocka]),
    suite: path.split('/')[0],
    protocol: 'tap',
    timeout: 120,
    env: {
      'CMOCKA_MESSAGE_OUTPUT': 'TAP',
      'FJORD_GL_DEBUG': '1',
      'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.project_source_root() / 'tests/leaks.supp',
      'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
    },
  )
endforeach
