// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The calls about the machine as a whole. */
#include "api.h"
#include "base/json_add.h"

#include <sys/utsname.h>

/* Adds the names of --name that are not loaded and, only if there are any, those that are. */
static void add_names(struct json_object *object, const struct scope *scope,
		      const struct profile_list *profiles)
{
	struct json_object *absent = json_object_new_array(), *others = json_object_new_array();

	foreach(name, scope)
		if (!profiles_active(profiles, *name))
			json_object_array_add(absent, json_object_new_string(*name));
	foreach(profile, profiles)
		if (json_object_array_length(absent) && !profile->draining &&
		    !scope_has(scope, profile->name))
			json_object_array_add(others, json_object_new_string(profile->name));
	json_add(object, "absent", absent);
	json_add(object, "others", others);
}

int api_machine(const struct request *request, struct reply *reply)
{
	struct profile_list profiles;
	struct json_object *object;
	struct utsname system;

	if (uname(&system))
		return fail_errno(&reply->failure, "read the machine's name");
	if (profiles_find(&profiles, NULL, &reply->failure))
		return -1;
	object = json_object_new_object();
	json_add_string(object, "hostname", system.nodename);
	json_add_string(object, "kernel", system.release);
	add_names(object, request->scope, &profiles);
	profiles_free(&profiles);
	reply_add(reply, object);
	return 0;
}
