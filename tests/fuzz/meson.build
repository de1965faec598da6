# Linked on demand by tools/fuzz.py, since they need clang. With the tests they are compiled, so that they keep up.
foreach name : ['commands', 'import_output', 'meshes', 'metar', 'scene', 'tree', 'uploads']
  needs = name == 'uploads' ? [api, import_stages] : api
  target = static_library(
    'fuzzed_' + name, 'fuzz_' + name + '.c', dependencies: needs, build_by_default: get_option('tests').enabled(),
  )
  executable(
    'fuzz_' + name, objects: target.extract_all_objects(recursive: false), dependencies: needs,
    link_args: '-fsanitize=fuzzer', build_by_default: false,
  )
endforeach
