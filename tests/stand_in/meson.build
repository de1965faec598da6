# The daemon with a pretend GPU in place of server/render and EGL.
executable('fjord-stand-in', '../../server/main.c', 'gpu.c', dependencies: cli)
executable('bare-jpeg', 'bare_jpeg.c', dependencies: [base, dependency('libturbojpeg')])
