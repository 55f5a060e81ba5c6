/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Network namespaces without names, which vanish with the last descriptor or socket that refers to
 * them. Every function returns -1 with errno set on failure.
 */
#ifndef WIRE_NAMESPACE_H
#define WIRE_NAMESPACE_H

/* Opens the namespace that this thread is in. */
int namespace_current(void);

/* Moves this thread into a new namespace, and returns a descriptor of it. */
int namespace_create(void);

int namespace_enter(int namespace);

/* Enters a namespace and sets /proc/sys/net/KEY there. */
int namespace_sysctl(int namespace, const char *key, const char *value);

/* Enters a namespace and runs `ip -batch` on these lines there. A line that fails gives EINVAL. */
int namespace_ip(int namespace, const char *lines);

#endif
