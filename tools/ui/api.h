/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The calls that docs/ui.md describes. Each writes JSON to the reply, or fails. */
#ifndef UI_API_H
#define UI_API_H

#include "request.h"

/* GET /api/parameters */
int api_parameters(const struct request *request, struct reply *reply);

/* GET /api/presets */
int api_presets(const struct request *request, struct reply *reply);

/* GET /api/profiles */
int api_profiles(const struct request *request, struct reply *reply);

/* PUT /api/profiles/NAME */
int api_tune(const struct request *request, struct reply *reply);

/* POST /api/config/NAME */
int api_config(const struct request *request, struct reply *reply);

/* POST /api/preview */
int api_preview(const struct request *request, struct reply *reply);

/* GET /api/machine */
int api_machine(const struct request *request, struct reply *reply);

/* GET /api/rules */
int api_rules(const struct request *request, struct reply *reply);

/* GET /api/trials */
int api_trials(const struct request *request, struct reply *reply);

/* GET /api/flows */
int api_flows(const struct request *request, struct reply *reply);

#endif
