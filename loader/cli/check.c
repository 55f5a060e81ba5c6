// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "base/cgroup.h"
#include "cli.h"
#include "config/load.h"
#include "profile/controller.h"

#include <sys/utsname.h>

/* Prints the file as it was understood. */
static int check_config(const struct arguments *arguments, struct failure *failure)
{
	struct config config = {0};
	int status = chosen_config(arguments, false, &config, failure);

	status = status ?: config_prepare_rules(&config, failure);
	if (!status)
		config_print(stdout, &config);
	config_free(&config);
	return status;
}

int command_check(const struct arguments *arguments, struct failure *failure)
{
	struct controller *controller;
	struct profile_list list;
	struct utsname system;

	if (arguments->options[OPT_CONFIG])
		return check_config(arguments, failure);
	if (controller_check_kernel(failure))
		return -1;
	uname(&system);
	printf("ok: Linux %s has BTF and BPF congestion control\n", system.release);

	if (profiles_find(&list, NULL, failure))
		return -1;
	profiles_free(&list);
	puts("ok: this user may manage BPF programs");

	controller = controller_prepare(CUBIC_DEFAULT_NAME, &params_default, 0, false, failure);
	if (!controller)
		return -1;
	controller_free(controller);
	puts("ok: the verifier accepts controller " CUBIC_VERSION);
	cgroup_mention_reach();
	return 0;
}
