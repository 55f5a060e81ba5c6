/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A test host: a nameless network namespace whose only link is a TUN device. */
#ifndef CUBIC_HOST_H
#define CUBIC_HOST_H

#include <stdbool.h>

struct host {
	int netns;
	int tun;
};

/* Makes the host with the addresses 10.9.0.N, 10.9.1.N and 10.N.0.0/16, and enters it. */
void host_create(struct host *host, int number);
/* Moves this process into the host. */
void host_enter(const struct host *host);
/* Runs `ip -batch` on these lines, in the host. */
void host_ip(const struct host *host, const char *lines);
/* Sets /proc/sys/net/KEY in the host. */
void host_sysctl(const struct host *host, const char *key, const char *value);
/* Changes the MTU of its link, at once and for open connections too. */
void host_set_mtu(const struct host *host, int mtu);
/* The namespace goes once its last socket does. */
void host_destroy(struct host *host);

#endif
