// The subcommands that do one job and end. Each takes its own name as argv[0], and gives the exit status.
#pragma once

int render_main(int argc, char **argv);
int devices_main(int argc, char **argv);
int check_main(int argc, char **argv);
