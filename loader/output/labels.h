/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Addresses, namespaces and numbers as the cells of a table. */
#ifndef CLI_LABELS_H
#define CLI_LABELS_H

#include "profile/profile.h"

struct label {
	char text[64];
};

/* A generation's name, marked if it is draining. */
struct label profile_label(const struct profile *profile);

/* address:port, with an IPv6 address in brackets. */
struct label endpoint_label(const __u8 address[16], __u16 port);

/* The inode of a name under `ip netns` or of a path, or 0. */
__u32 netns_named(const char *name);

/* A namespace's name under `ip netns`, or else its inode number. */
struct label netns_label(__u32 inode);

/* Makes netns_label() look at the names again. */
void netns_labels_expire(void);

/* A number, or "-" if it is `none`. */
struct label count_label(__u32 value, __u32 none);

#endif
