net_sources = files(
  'authority.c',
  'budget.c',
  'exchange.c',
  'frames.c',
  'guard.c',
  'http.c',
  'linger.c',
  'listener.c',
  'monitor.c',
  'pages.c',
  'server.c',
  'session.c',
  'websocket.c',
)
net_dependencies = [
  api,
  dependency('libmicrohttpd', version: '>= 0.9.75'),
  dependency('libwebsockets', version: '>= 4.1'),
  dependency('libsystemd'),
]
net = declare_dependency(
  link_with: static_library('net', net_sources, dependencies: net_dependencies),
  dependencies: net_dependencies,
)
