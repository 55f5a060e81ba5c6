// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "store.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Raise the number when the layout changes, or what a description means. */
#define TRACE_MAGIC    "cubic-lab 2"
#define FORMAT_1_MAGIC "cubic-lab 1"

/* The file is this, then the extension (not in format 1), the ticks, samples and transfers. */
struct header {
	char magic[16];
	uint64_t description_hash;
	char origin[offsetof(struct origin, wire)];
	uint32_t ticks;
	uint32_t transfers;
};

struct extension {
	uint64_t on_wire;
	struct wire_totals wire;
};

char *trace_path(const char *directory, const char *description)
{
	return lab_format("%s/%016" PRIx64 ".trace", directory,
			  lab_hash(description, strlen(description)));
}

int trace_save(const struct trace *trace, const char *path)
{
	struct header header = {
		.magic = TRACE_MAGIC,
		.description_hash = lab_hash(trace->description, strlen(trace->description)),
		.ticks = trace->tick_count,
		.transfers = trace->transfer_count,
	};
	struct extension extension = {trace->origin.wire, trace->wire};
	char *partial = lab_format("%s.part", path);
	FILE *file = fopen(partial, "we");
	int err;

	if (!file) {
		err = lab_errno("cannot create '%s'", partial);
		goto out;
	}
	memcpy(header.origin, &trace->origin, sizeof(header.origin));
	fwrite(&header, sizeof(header), 1, file);
	fwrite(&extension, sizeof(extension), 1, file);
	fwrite(trace->ticks, sizeof(struct tick), header.ticks, file);
	fwrite(trace->samples, trace->track_count * sizeof(struct sample), header.ticks, file);
	if (header.transfers)
		fwrite(trace->transfers, sizeof(struct transfer), header.transfers, file);
	err = lab_finish(file, partial);
	if (!err && rename(partial, path))
		err = lab_errno("cannot create '%s'", path);
	if (err)
		unlink(partial);
out:
	free(partial);
	return err;
}

static bool is_format(const struct header *header, const char *magic)
{
	return !strncmp(header->magic, magic, sizeof(header->magic));
}

static bool read_items(FILE *file, void *items, size_t count, size_t stored_size, size_t size)
{
	if (stored_size == size)
		return fread(items, size, count, file) == count;
	for (size_t i = 0; i < count; i++)
		if (fread((char *)items + i * size, stored_size, 1, file) != 1)
			return false;
	return true;
}

static bool read_body(struct trace *trace, const struct header *header, FILE *file)
{
	bool old = is_format(header, FORMAT_1_MAGIC);
	size_t sample_size = old ? offsetof(struct sample, in_flight) : sizeof(struct sample);
	size_t samples = (size_t)header->ticks * trace->track_count;
	struct extension extension = {0};
	size_t size = sizeof(*header) + (old ? 0 : sizeof(extension)) +
		      header->ticks * sizeof(struct tick) + samples * sample_size +
		      header->transfers * sizeof(struct transfer);
	struct stat status;

	if (fstat(fileno(file), &status) || (size_t)status.st_size != size || header->ticks < 2 ||
	    (!old && fread(&extension, sizeof(extension), 1, file) != 1))
		return false;
	memcpy(&trace->origin, header->origin, sizeof(header->origin));
	trace->origin.kernel[sizeof(trace->origin.kernel) - 1] = '\0';
	trace->origin.build[sizeof(trace->origin.build) - 1] = '\0';
	trace->origin.wire = extension.on_wire != 0;
	trace->wire = extension.wire;
	trace->tick_count = (int)header->ticks;
	trace->transfer_count = (int)header->transfers;
	trace->ticks = lab_alloc(header->ticks, sizeof(struct tick));
	trace->samples = lab_alloc(samples, sizeof(struct sample));
	trace->transfers = lab_alloc(header->transfers, sizeof(struct transfer));
	return fread(trace->ticks, sizeof(struct tick), header->ticks, file) == header->ticks &&
	       read_items(file, trace->samples, samples, sample_size, sizeof(struct sample)) &&
	       fread(trace->transfers, sizeof(struct transfer), header->transfers, file) ==
		       header->transfers;
}

struct trace *trace_load(const char *path, const char *description)
{
	FILE *file = fopen(path, "re");
	struct trace *trace = NULL;
	struct header header;

	if (!file)
		return NULL;
	if (fread(&header, sizeof(header), 1, file) == 1 &&
	    (is_format(&header, TRACE_MAGIC) || is_format(&header, FORMAT_1_MAGIC)) &&
	    header.description_hash == lab_hash(description, strlen(description)))
		trace = trace_new(description);
	if (trace && !read_body(trace, &header, file)) {
		trace_free(trace);
		trace = NULL;
	}
	fclose(file);
	return trace;
}
