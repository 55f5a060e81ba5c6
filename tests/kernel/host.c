// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "host.h"

#include "../../tools/wire/namespace.h"
#include "../../tools/wire/tun.h"
#include "../unit/check.h"

#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Not by `ip`, which is slow to start in a guest. */
static int configure(uint32_t number)
{
	struct route own = {.prefix = htonl(0x0a000000 | number << 16), .bits = 16, .local = true};
	static struct netlink netlink;
	int link = (int)if_nametoindex(TUN_NAME), status;

	if (netlink_open(&netlink, NETLINK_ROUTE))
		return -1;
	status = link_add_address(&netlink, link, htonl(0x0a090000 | number)) ||
		 link_add_address(&netlink, link, htonl(0x0a090100 | number)) ||
		 link_add_route(&netlink, link, own) ||
		 link_add_route(&netlink, link, (struct route){0});
	netlink_close(&netlink);
	return status;
}

void host_create(struct host *host, int number)
{
	host->netns = namespace_create();
	assert_true(host->netns >= 0);
	host->tun = tun_create();
	assert_true(host->tun >= 0);
	assert_int_equal(configure(number), 0);
	host_sysctl(host, "ipv4/tcp_no_metrics_save", "1");
	host_sysctl(host, "ipv4/tcp_rmem", "4096 8000000 8000000");
	host_sysctl(host, "ipv4/tcp_wmem", "4096 4000000 4000000");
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
