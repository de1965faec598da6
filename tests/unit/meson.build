# One line a test: the name of its C file, without `test_`, and the layers that it links.
unit_tests = {
  'base': [base],
  'daylight': [render],
  'land': [world],
  'protocol': [protocol],
  'almanac': [world],
  'metar': [world],
  'waves': [world],
  'world': [world],
  'cameras': [world],
  'store': [store],
  'generators': [content],
  'import': [import_stages],
  'governor': [stream],
  'guard': [net],
}

cmocka = dependency('cmocka', required: get_option('tests'), disabler: true)
foreach name, layers : unit_tests
  test(
    name,
    executable('test_' + name, 'test_' + name + '.c', dependencies: layers + [cmocka]),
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
