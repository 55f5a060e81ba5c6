// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "contender.h"
#include "system.h"

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct contender contenders[ROLES];

static void unregister_all(void)
{
	for (enum role role = 0; role < ROLES; role++) {
		bpf_link__destroy(contenders[role].link);
		contenders[role].link = NULL;
	}
}

/* Opens an object with `name` in the place of the default one, which it holds once. */
static struct bpf_object *open_renamed(const char *path, const char name[CUBIC_NAME_SIZE])
{
	static const char placeholder[CUBIC_NAME_SIZE] = CUBIC_DEFAULT_NAME;
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct bpf_object *object = NULL;
	char *image, *place = NULL;
	size_t size;

	if (fd < 0)
		err(2, "%s", path);
	size = lseek(fd, 0, SEEK_END);
	image = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, fd, 0);
	close(fd);
	if (image != MAP_FAILED)
		place = memmem(image, size, placeholder, sizeof(placeholder));
	if (place) {
		memcpy(place, name, CUBIC_NAME_SIZE);
		object = bpf_object__open_mem(image, size, NULL);
	}
	if (!object)
		errx(2, "%s is not a build of cubic.bpf.o", path);
	return object;
}

void contender_load(enum role role, const char *label, const char *path)
{
	struct contender *contender = &contenders[role];
	struct bpf_map *map;

	/* A second call at the exit finds nothing left to do. */
	atexit(unregister_all);
	contender->label = label;
	snprintf(contender->name, sizeof(contender->name), "bench%x_%c", getpid(), '0' + role);
	contender->object = open_renamed(path, contender->name);
	if (bpf_object__load(contender->object))
		err(1, "the kernel refused %s", path);
	bpf_object__for_each_map(map, contender->object)
		if (bpf_map__type(map) == BPF_MAP_TYPE_STRUCT_OPS)
			contender->link = bpf_map__attach_struct_ops(map);
	if (!contender->link)
		err(1, "cannot register %s", path);
}

static struct bpf_prog_info program_info(const struct bpf_program *program)
{
	struct bpf_prog_info info = {0};
	__u32 size = sizeof(info);

	must(bpf_obj_get_info_by_fd(bpf_program__fd(program), &info, &size), "read statistics");
	return info;
}

struct run_time contender_run_time(enum role role)
{
	struct run_time total = {0};
	struct bpf_program *program;

	bpf_object__for_each_program(program, contenders[role].object) {
		struct bpf_prog_info info = program_info(program);

		if (!fnmatch("*_@(open|close)", bpf_program__name(program), FNM_EXTMATCH))
			continue;
		total.ns += info.run_time_ns;
		total.calls += info.run_cnt;
	}
	return total;
}

static void print_programs(const struct contender *contender)
{
	unsigned int instructions = 0, verified = 0, jit_bytes = 0;
	struct bpf_program *program;

	bpf_object__for_each_program(program, contender->object) {
		struct bpf_prog_info info = program_info(program);
		unsigned int length = info.xlated_prog_len / sizeof(struct bpf_insn);

		printf("| %s | `%s` | %u | %u | %u | ", contender->label,
		       bpf_program__name(program), length, info.verified_insns,
		       info.jited_prog_len);
		if (info.run_cnt)
			printf("%.0f ", (double)info.run_time_ns / info.run_cnt);
		puts("|");
		instructions += length;
		verified += info.verified_insns;
		jit_bytes += info.jited_prog_len;
	}
	printf("| %s | all | %u | %u | %u | |\n", contender->label, instructions, verified,
	       jit_bytes);
}

void contenders_print_programs(void)
{
	puts("\n| controller | program | instructions | verified | JIT bytes | mean ns per call |\n"
	     "|---|---|--:|--:|--:|--:|");
	for (enum role role = OURS; role <= OTHER; role++)
		if (contenders[role].object)
			print_programs(&contenders[role]);
}
