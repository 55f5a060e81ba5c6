// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The files of a run. */
#include "results.h"

int results_write(const struct trace *trace, const char *directory)
{
	static const struct {
		const char *name;
		void (*print)(const struct trace *trace, FILE *out);
	} files[] = {
		{"summary.json", json_print},           {"flows.csv", csv_print_flows},
		{"queue.csv", csv_print_queues},        {"episodes.csv", csv_print_episodes},
		{"transfers.csv", csv_print_transfers},
	};
	FILE *file;
	int err;

	for (int i = 0; i < LENGTH(files); i++) {
		file = lab_create(directory, files[i].name);
		if (!file)
			return -1;
		files[i].print(trace, file);
		if (lab_finish(file, files[i].name))
			return -1;
	}
	file = lab_create(directory, "report.html");
	if (!file)
		return -1;
	err = report_print(trace, file);
	return lab_finish(file, "report.html") || err ? -1 : 0;
}
