foreach name : ['commands', 'import_output', 'meshes', 'metar', 'scene', 'tree']
  executable('fuzz_' + name, 'fuzz_' + name + '.c', dependencies: api, link_args: '-fsanitize=fuzzer')
endforeach
