// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "started.h"
#include "base/lock.h"
#include "config/config_file.h"
#include "profile/snapshot.h"
#include "rules/rules.h"

#include <glob.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DIRECTORY RUN_DIRECTORY "/started/"
#define SUFFIX    ".conf"
#define RULES     DIRECTORY "rules"

struct path {
	char text[sizeof(DIRECTORY SUFFIX) + CUBIC_NAME_SIZE];
};

static struct path path_of(const char *name)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), DIRECTORY "%.15s" SUFFIX, name);
	return path;
}

/* A name may begin with a dot. */
static size_t list_entries(glob_t *entries)
{
	*entries = (glob_t){0};
	return glob(DIRECTORY "*" SUFFIX, GLOB_PERIOD, NULL, entries) ? 0 : entries->gl_pathc;
}

bool started_any(void)
{
	glob_t entries;
	size_t count = list_entries(&entries);

	globfree(&entries);
	return count || !access(RULES, F_OK);
}

static int write_entry(const char *name, const struct profile *found, struct failure *failure)
{
	struct config config = {.count = found != NULL};

	if (found && snapshot_profile(found, config.items, failure))
		return -1;
	/* Neither starting nor stopping replaces a profile, which alone changes this. */
	config.items[0].values[SPEC_MAX_FLOWS] = 0;
	return config_write(&config, path_of(name).text, DIRECTORY "draft", failure);
}

int started_record(const struct config *config, bool adopt, bool made[CONFIG_MAX_PROFILES],
		   struct failure *failure)
{
	struct profile_list list;
	int status = profiles_find(&list, NULL, failure);

	mkdir(DIRECTORY, 0700);
	foreach(spec, config) {
		if (status || !access(path_of(spec->name).text, F_OK))
			continue;
		status = write_entry(spec->name, adopt ? NULL : profiles_active(&list, spec->name),
				     failure);
		made[spec - config->items] = !status;
	}
	profiles_free(&list);
	return status;
}

int started_record_rules(const struct config *config, bool first, struct failure *failure)
{
	struct rule_list running = {0};
	struct config kept = {0};
	int status = first || access(RULES, F_OK) ? 0 : config_read(&kept, RULES, false, failure);

	status = status ?: rules_read(&running, failure);
	foreach(rule, &running) {
		/* After the start, a rule from a file is the unit's own. */
		bool displaced =
			rule->from_file ? first : rule_list_has(&config->rules, &rule->selector);

		if (status || !displaced || rule_list_has(&kept.rules, &rule->selector))
			continue;
		status = rule_list_open(&kept.rules, rule->algorithm, failure);
		if (!status)
			kept.rules.items[kept.rules.count - 1] = *rule;
	}
	status = status ?: config_write(&kept, RULES, DIRECTORY "draft", failure);
	config_free(&kept);
	rule_list_free(&running);
	return status;
}

void started_take_rules(struct rule_list *rules)
{
	struct config kept = {0};
	struct failure unread;

	if (!access(RULES, F_OK) && config_read(&kept, RULES, false, &unread))
		notice("%s", unread.text);
	*rules = kept.rules;
	unlink(RULES);
	rmdir(DIRECTORY);
}

void started_forget(const char *name)
{
	unlink(path_of(name).text);
	rmdir(DIRECTORY);
}

int started_visit(int (*visit)(const char *name, const struct config *found,
			       struct failure *failure),
		  struct failure *failure)
{
	glob_t entries;
	size_t count = list_entries(&entries);
	int status = 0;

	for (size_t i = 0; !status && i < count; i++) {
		const char *path = entries.gl_pathv[i], *file = path + strlen(DIRECTORY);
		char name[CUBIC_NAME_SIZE];
		struct failure unread;
		struct config found;

		snprintf(name, sizeof(name), "%.*s", (int)(strlen(file) - strlen(SUFFIX)), file);
		/* As after a downgrade. Unloading is then the nearest thing to undoing. */
		if (config_read(&found, path, true, &unread)) {
			notice("%s", unread.text);
			found = (struct config){0};
		}
		status = visit(name, &found, failure);
	}
	globfree(&entries);
	return status;
}
