/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What every part of cubic-lab needs: errors, memory, the clock, signals and random numbers. */
#ifndef LAB_LAB_H
#define LAB_LAB_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define FORMATTED(at) __attribute__((format(printf, at, (at) + 1)))

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define LAB_EXIT_USAGE 2

/* The signal that asked the program to end, or 0. */
extern volatile sig_atomic_t lab_signal;

/* From here on, SIGINT, SIGTERM and SIGHUP set lab_signal and interrupt waits. */
void lab_catch_signals(void);

/* Print a line on standard error, the second with errno's text, and return -1. */
int lab_error(const char *format, ...) FORMATTED(1);
int lab_errno(const char *format, ...) FORMATTED(1);

/* These end the program when memory runs out. lab_append() makes room for one more element. */
void *lab_alloc(size_t count, size_t size);
void *lab_append(void *array, size_t count, size_t size);
char *lab_format(const char *format, ...) FORMATTED(1);

/* Creates a directory and its parents, and checks that it can be written. */
int lab_make_directory(const char *path);

/* Opens directory/name for writing; NULL after an error message. */
FILE *lab_create(const char *directory, const char *name);
/* Closes such a file, and reports any write that failed. */
int lab_finish(FILE *file, const char *name);

/* How many processors this process may use. */
int lab_processors(void);

/* monotonic_us() in seconds. */
double lab_now_s(void);

/* A time to wait, rounded up; 0 for a negative one. */
struct timespec lab_timespec(double time_s);

/* A hash for names and seeds; not for security. */
uint64_t lab_hash(const void *data, size_t size);

/* The next number in [0, 1) of the sequence that `state` selects. */
double lab_random(uint64_t *state);

#endif
