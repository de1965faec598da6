// fjord serve: the daemon.
#pragma once

// Takes its own name as argv[0], and gives the exit status.
int serve_main(int argc, char **argv);
