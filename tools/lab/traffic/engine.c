// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "engine.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "../measure/analysis.h"
#include "algorithms.h"
#include "exchange.h"
#include "source.h"

/* A flow is one or the other, and the other never has anything due. */
struct player {
	struct source source;
	struct exchange exchange;
};

struct engine {
	struct trace *trace;
	const struct scenario *scenario;
	const char *algorithms[MAX_GROUPS];
	struct emulator emulator;
	struct sockets sockets;
	struct recorder recorder;
	struct player *players;
	double zero_s;
	double next_flow_s;
	int unfinished; /* flows that end by themselves */
};

static double elapsed_s(const struct engine *engine)
{
	return lab_now_s() - engine->zero_s;
}

static int advance_flows(struct engine *engine, double now_s)
{
	engine->next_flow_s = INFINITY;
	for (int i = 0; i < engine->trace->flow_count; i++) {
		struct exchange *exchange = &engine->players[i].exchange;
		struct source *source = &engine->players[i].source;

		if (exchange->next_s <= now_s && exchange_advance(exchange, elapsed_s(engine)))
			return -1;
		if (source->next_s <= now_s) {
			if (source_advance(source, elapsed_s(engine)))
				return -1;
			engine->unfinished -=
				source->over && group_is_finite(engine->trace->flows[i].group);
		}
		engine->next_flow_s =
			fmin(engine->next_flow_s, fmin(source->next_s, exchange->next_s));
	}
	return 0;
}

static int serve_listener(struct engine *engine, const struct endpoint *listener)
{
	struct endpoint *accepted;

	if (sockets_accept(&engine->sockets, listener, &accepted))
		return -1;
	if (!accepted || accepted->role != ANSWERING)
		return 0;
	for (int i = 0; i < engine->trace->flow_count; i++)
		if (exchange_claim(&engine->players[i].exchange, accepted))
			return 0;
	return lab_error("a connection came from no client");
}

static int serve_exchange(struct engine *engine, struct endpoint *endpoint)
{
	struct player *player = &engine->players[endpoint->flow];
	int result = exchange_serve(&player->exchange, endpoint, elapsed_s(engine));

	engine->next_flow_s = fmin(engine->next_flow_s, player->exchange.next_s);
	if (result <= 0)
		return result;
	if (recorder_retire(&engine->recorder, endpoint, false))
		return -1;
	sockets_release(endpoint);
	engine->unfinished -= exchange_count_departure(&player->exchange);
	return 0;
}

static int serve(struct engine *engine, double timeout_s)
{
	struct endpoint *endpoint;
	struct source *source;
	bool readable;
	ssize_t size;

	timeout_s = emulator_carry(&engine->emulator, engine->sockets.epoll, timeout_s);
	if (sockets_wait(&engine->sockets, timeout_s, &endpoint, &readable))
		return -1;
	if (!endpoint)
		return 0;
	switch (endpoint->role) {
	case LISTENING:
		return serve_listener(engine, endpoint);
	case RECEIVING:
		size = sockets_read(endpoint);
		if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
			sockets_release(endpoint);
		return 0;
	case SENDING:
		source = &engine->players[endpoint->flow].source;
		if (source_serve(source, endpoint, readable, elapsed_s(engine)))
			return -1;
		engine->unfinished -= source->over;
		return 0;
	default:
		return serve_exchange(engine, endpoint);
	}
}

static int tick(struct engine *engine)
{
	return recorder_tick(&engine->recorder, &engine->sockets, &engine->emulator,
			     elapsed_s(engine));
}

static int play(struct engine *engine, void (*on_progress)(double done))
{
	const struct scenario *scenario = engine->scenario;
	double next_tick_s = 0, now_s = 0;

	engine->zero_s = lab_now_s();
	while (now_s < scenario->time_s && (engine->unfinished || !scenario->until_done)) {
		if (next_tick_s <= now_s) {
			if (tick(engine))
				return -1;
			if (scenario->until_share &&
			    !isnan(time_to_share_s(engine->trace, engine->trace->flow_count - 1)))
				break;
			next_tick_s = (floor(now_s / scenario->interval_s + 1e-9) + 1) *
				      scenario->interval_s;
			on_progress(fmin(now_s / scenario_expected_s(scenario), 0.99));
		}
		if (lab_signal || emulator_update(&engine->emulator, now_s) ||
		    (engine->next_flow_s <= now_s && advance_flows(engine, now_s)) ||
		    serve(engine, fmin(fmin(next_tick_s, scenario->time_s),
				       fmin(engine->next_flow_s, engine->emulator.next_s)) -
					  elapsed_s(engine)))
			return -1;
		now_s = elapsed_s(engine);
	}
	return tick(engine);
}

static int cast_players(struct engine *engine)
{
	const struct scenario *scenario = engine->scenario;

	for (int i = 0; i < scenario->group_count; i++)
		if (sockets_listen(&engine->sockets, &scenario->groups[i],
				   scenario->groups[i].reply_count ? engine->algorithms[i]
								   : "reno"))
			return -1;
	for (int i = 0; i < engine->trace->flow_count; i++) {
		const struct lab_flow *flow = &engine->trace->flows[i];
		bool replies = flow->group->reply_count;

		engine->players[i].source = (struct source){
			.sockets = &engine->sockets,
			.recorder = &engine->recorder,
			.flow = i,
			.cc = engine->algorithms[flow->group - scenario->groups],
			.random = scenario_random_state(scenario, PURPOSE_ARRIVALS + i),
			.next_s = replies ? INFINITY : flow->start_s,
		};
		engine->players[i].exchange = (struct exchange){
			.sockets = &engine->sockets,
			.trace = engine->trace,
			.flow = i,
			.next_s = replies ? flow->start_s : INFINITY,
		};
		engine->unfinished += group_is_finite(flow->group);
	}
	return 0;
}

static int run_on_path(struct engine *engine, void (*on_progress)(double done))
{
	int err = sockets_open(&engine->sockets, &engine->emulator.network);

	engine->players = lab_alloc(engine->trace->flow_count, sizeof(struct player));
	recorder_open(&engine->recorder, engine->trace);
	if (!err)
		err = cast_players(engine);
	if (!err) {
		emulator_start(&engine->emulator);
		err = play(engine, on_progress);
		engine->trace->wire = emulator_stop(&engine->emulator);
	}
	sockets_close(&engine->sockets);
	recorder_close(&engine->recorder);
	free(engine->players);
	return err;
}

int engine_run(struct trace *trace, void (*on_progress)(double done))
{
	struct engine engine = {.trace = trace, .scenario = &trace->scenario};
	int err;

	for (int i = 0; i < engine.scenario->group_count; i++) {
		engine.algorithms[i] = algorithm_prepare(&engine.scenario->groups[i]);
		if (!engine.algorithms[i])
			return -1;
	}
	err = emulator_create(&engine.emulator, engine.scenario, trace->origin.wire,
			      trace->origin.virtual_time);
	if (err)
		lab_errno("cannot set up %s", engine.emulator.network.failed);
	else
		err = run_on_path(&engine, on_progress);
	emulator_destroy(&engine.emulator);
	return err;
}
