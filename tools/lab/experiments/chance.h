/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What random cases are made with. */
#ifndef LAB_CHANCE_H
#define LAB_CHANCE_H

#include "study.h"

/* The random sequence of case `number` in the set called `name`, as the study's --draw selects. */
uint64_t chance_start(const struct study *study, const char *name, int number);

/* A number between two, with every ratio equally likely. */
double chance_between(uint64_t *random, double low, double high);

/* Adds to a text in an array. */
#define APPEND(array, ...) text_append(array, sizeof(array), __VA_ARGS__)
void text_append(char *text, size_t size, const char *format, ...) FORMATTED(3);

/* Adds a link's rate, RTT and queue, which holds at least a few packets. */
void chance_add_link(char *text, size_t size, double mbit, double rtt_ms, double bdps);

/*
 * Adds a cellular link's rate: one of the user's traces from a random place on, or else a made-up
 * one. Returns its mean in Mbit/s.
 */
double chance_add_cellular(char *text, size_t size, const struct study *study, uint64_t *random);

#endif
