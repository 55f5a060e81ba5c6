/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The commands. Each takes the words after its name, and returns the exit status. */
#ifndef LAB_COMMANDS_H
#define LAB_COMMANDS_H

int run_command(char **argv);
int exec_command(char **argv);
int reproduce_command(char **argv);

#endif
