// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rule_checks.h"
#include "base/unit.h"
#include "profile/algorithms.h"
#include "rule_key.h"
#include "rule_list.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

/* The program cannot load a module, but a socket of ours can. */
static bool socket_finds(const char *name)
{
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	bool found = fd >= 0 && (!setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, name, strlen(name)) ||
				 errno == EPERM);

	if (fd >= 0)
		close(fd);
	return found;
}

int algorithm_require(const char *name, struct failure *failure)
{
	if (algorithm_name_check(name, failure))
		return -1;
	if (kernel_has_algorithm(name) || socket_finds(name))
		return 0;
	return fail(
		failure,
		"unknown algorithm %s; load it with 'cubicctl load --name %s', or use one of:%.300s",
		name, name, algorithms_available().text);
}

int selector_resolve(struct selector *selector, bool must_exist, struct failure *failure)
{
	struct cgroup_place top, place;
	const char *meant;

	if (cgroup_top(&top, failure) <= 0)
		return -1;
	if (selector->unit[0] && !selector->cgroup[0] &&
	    unit_cgroup(selector->unit, selector->cgroup, failure))
		return -1;
	meant = cgroup_below(selector->cgroup, top.directory);
	if (meant)
		return fail_input(failure,
				  "cgroup: %.200s is a directory; write it as in /proc/PID/cgroup: "
				  "%.100s%.150s",
				  selector->cgroup, *meant && !top.path[1] ? "" : top.path, meant);
	if (rule_depth(selector, &top, failure) < 0)
		return -1;
	if (selector->unit[0] || !selector->cgroup[0] ||
	    cgroup_locate(&top, selector->cgroup, &place))
		return 0;
	if (must_exist)
		return fail_input(failure, "there is no cgroup %.300s; see /proc/PID/cgroup",
				  selector->cgroup);
	notice("there is no cgroup %.300s yet; its rule waits for it", selector->cgroup);
	return 0;
}
