// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "host.h"

#include "../../tools/wire/namespace.h"
#include "../../tools/wire/tun.h"
#include "../unit/check.h"

#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

void host_create(struct host *host, int number)
{
	char lines[256];

	host->netns = namespace_create();
	assert_true(host->netns >= 0);
	host->tun = tun_create();
	assert_true(host->tun >= 0);

	host_sysctl(host, "ipv4/tcp_no_metrics_save", "1");
	host_sysctl(host, "ipv4/tcp_rmem", "4096 8000000 8000000");
	host_sysctl(host, "ipv4/tcp_wmem", "4096 4000000 4000000");
	snprintf(lines, sizeof(lines),
		 "address add 10.9.0.%d/24 dev " TUN_NAME "\n"
		 "address add 10.9.1.%d/24 dev " TUN_NAME "\n"
		 "address add fd09::%d/64 dev " TUN_NAME " nodad\n"
		 "route add local 10.%d.0.0/16 dev " TUN_NAME "\n"
		 "route add default dev " TUN_NAME "\n",
		 number, number, number, number);
	host_ip(host, lines);
}

void host_enter(const struct host *host)
{
	assert_int_equal(namespace_enter(host->netns), 0);
}

void host_ip(const struct host *host, const char *lines)
{
	int policy = sched_getscheduler(0), status;
	struct sched_param before;

	/* It inherits a real-time priority, and must not keep other tests' wires waiting. */
	sched_getparam(0, &before);
	sched_setscheduler(0, policy, &(struct sched_param){sched_get_priority_min(policy)});
	status = namespace_ip(host->netns, lines);
	sched_setscheduler(0, policy, &before);
	assert_int_equal(status, 0);
}

void host_sysctl(const struct host *host, const char *key, const char *value)
{
	assert_int_equal(namespace_sysctl(host->netns, key, value), 0);
}

void host_set_mtu(const struct host *host, int mtu)
{
	struct ifreq request = {.ifr_name = TUN_NAME, .ifr_mtu = mtu};
	int fd;

	host_enter(host);
	fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	assert_int_equal(ioctl(fd, SIOCSIFMTU, &request), 0);
	close(fd);
}

void host_destroy(struct host *host)
{
	if (host->tun > 0)
		close(host->tun);
	if (host->netns > 0)
		close(host->netns);
	*host = (struct host){0};
}
