// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "lab.h"

#include <errno.h>
#include <math.h>
#include <sched.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../../wire/mix.h"
#include "base/monotonic.h"

volatile sig_atomic_t lab_signal;

static void note_signal(int number)
{
	lab_signal = number;
}

void lab_catch_signals(void)
{
	struct sigaction action = {.sa_handler = note_signal};

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	signal(SIGPIPE, SIG_IGN);
}

static int complain(const char *cause, const char *format, va_list args)
{
	char text[1024];

	vsnprintf(text, sizeof(text), format, args);
	fprintf(stderr, "cubic-lab: %s%s%s\n", text, *cause ? ": " : "", cause);
	return -1;
}

int lab_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain("", format, args);
	va_end(args);
	return -1;
}

int lab_errno(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(strerror(errno), format, args);
	va_end(args);
	return -1;
}

static void *or_exit(void *memory)
{
	if (!memory) {
		lab_error("out of memory");
		exit(EXIT_FAILURE);
	}
	return memory;
}

void *lab_alloc(size_t count, size_t size)
{
	return or_exit(calloc(count ? count : 1, size));
}

void *lab_append(void *array, size_t count, size_t size)
{
	/* The capacity is the next power of two, so it need not be stored. */
	if (count & (count - 1))
		return array;
	return or_exit(reallocarray(array, count ? 2 * count : 1, size));
}

char *lab_format(const char *format, ...)
{
	va_list args;
	char *text;
	int length;

	va_start(args, format);
	length = vasprintf(&text, format, args);
	va_end(args);
	return or_exit(length < 0 ? NULL : text);
}

int lab_make_directory(const char *path)
{
	char *parents = lab_format("%s/", path);
	struct stat status;
	int err = 0;

	for (char *slash = strchr(parents + 1, '/'); slash && !err;
	     slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		if (mkdir(parents, 0777) && errno != EEXIST)
			err = lab_errno("cannot create the directory '%s'", parents);
		*slash = '/';
	}
	free(parents);
	if (err)
		return err;
	if (stat(path, &status) || !S_ISDIR(status.st_mode))
		return lab_error("'%s' is not a directory", path);
	return access(path, W_OK | X_OK) ? lab_errno("cannot write to '%s'", path) : 0;
}

FILE *lab_create(const char *directory, const char *name)
{
	char *path = lab_format("%s/%s", directory, name);
	FILE *file = fopen(path, "we");

	if (!file)
		lab_errno("cannot create '%s'", path);
	free(path);
	return file;
}

int lab_finish(FILE *file, const char *name)
{
	bool failed = ferror(file);

	return fclose(file) || failed ? lab_errno("cannot write '%s'", name) : 0;
}

int lab_processors(void)
{
	cpu_set_t processors;

	return sched_getaffinity(0, sizeof(processors), &processors) ? 1 : CPU_COUNT(&processors);
}

double lab_now_s(void)
{
	return (double)monotonic_us() / 1e6;
}

struct timespec lab_timespec(double time_s)
{
	long time_ns = lround(ceil(fmax(time_s, 0) * 1e9));

	return (struct timespec){time_ns / 1000000000, time_ns % 1000000000};
}

uint64_t lab_hash(const void *data, size_t size)
{
	const unsigned char *bytes = data;
	uint64_t hash = size;

	for (size_t i = 0; i < size; i++)
		hash = mix_bits(hash + bytes[i]);
	return hash;
}

double lab_random(uint64_t *state)
{
	return (double)(mix_bits(++*state) >> 11) * 0x1p-53;
}
