// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "probes.h"
#include "algorithms.h"
#include "ops_map.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

int controller_check_kernel(struct failure *failure)
{
	return ops_map_supported(failure);
}

int controller_fail_taken(const char *name, struct failure *failure)
{
	return fail(failure, "the name %s is taken by another algorithm; choose one with --name",
		    name);
}

int controller_check_name(const char *name, struct failure *failure)
{
	/* Without the list, registering still finds a name that is taken. */
	if (kernel_has_algorithm(name))
		return controller_fail_taken(name, failure);
	if (strlen(algorithms_available().text) + strlen(name) >= ALGORITHM_LIST_SIZE)
		return fail(failure, "the kernel's list of algorithms is full; unload a profile");
	return 0;
}

bool controller_may_probe_read(void)
{
	static const struct bpf_insn program[] = {
		{BPF_ALU64 | BPF_MOV | BPF_X, BPF_REG_1, BPF_REG_10, 0, 0},
		{BPF_ALU64 | BPF_ADD, BPF_REG_1, 0, 0, -8},
		{BPF_ALU64 | BPF_MOV | BPF_K, BPF_REG_2, 0, 0, 8},
		{BPF_ALU64 | BPF_MOV | BPF_K, BPF_REG_3, 0, 0, 0},
		{BPF_JMP | BPF_CALL, 0, 0, 0, BPF_FUNC_probe_read_kernel},
		{BPF_JMP | BPF_EXIT, 0, 0, 0, 0},
	};
	int fd = bpf_prog_load(BPF_PROG_TYPE_SOCKET_FILTER, NULL, "Dual BSD/GPL", program,
			       sizeof(program) / sizeof(*program), NULL);

	if (fd >= 0)
		close(fd);
	return fd != -EINVAL;
}
