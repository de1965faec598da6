api_sources = files(
  'api.c',
  'asset_routes.c',
  'call.c',
  'clients.c',
  'openapi.c',
  'picture_routes.c',
  'routes.c',
  'scene_routes.c',
  'state_routes.c',
  'status.c',
  'uploads.c',
)
api = declare_dependency(
  link_with: static_library('api', api_sources, dependencies: [store, stream]),
  dependencies: [store, stream],
)
