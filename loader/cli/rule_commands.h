/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The commands for rules and trials. */
#ifndef CLI_RULE_COMMANDS_H
#define CLI_RULE_COMMANDS_H

#include "arguments.h"
#include "rules/selector.h"

/* In rule_commands.c. */
int command_assign(const struct arguments *arguments, struct failure *failure);
int command_unassign(const struct arguments *arguments, struct failure *failure);
int command_rules(const struct arguments *arguments, struct failure *failure);

/* In trial.c. */
int command_trial_start(const struct arguments *arguments, struct failure *failure);
int command_trial_report(const struct arguments *arguments, struct failure *failure);
int command_trial_merge(const struct arguments *arguments, struct failure *failure);
int command_trial_stop(const struct arguments *arguments, struct failure *failure);

/* Parses --unit, --cgroup, --port and --to. Returns how many were given, or -1. */
int chosen_selector(const struct arguments *arguments, struct selector *selector,
		    struct failure *failure);

#endif
