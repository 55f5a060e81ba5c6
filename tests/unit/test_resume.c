// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Careful Resume (RFC 9959), phase by phase. test_memory.c has the rules for what is saved. */
#include "connection.h"

#define PEER "198.51.100.1"

static struct link wire;

/* Leaves a saved window for the peer, and returns it in segments. */
static uint32_t first_visit(double mbit)
{
	struct connection *c;
	uint32_t saved;

	store_flush();
	wire = (struct link){.mbit = mbit, .rtt_ms = 100};
	c = connection_to(&wire, preset_default(), PEER);
	connection_transfer(c, (uint32_t)(5 * link_bdp(&wire)));
	saved = store_entry(&c->s.visitor).bytes / STACK_MSS;
	connection_close(c);
	wire.now_us += SECONDS;
	assert_between(saved, 0.75 * link_bdp(&wire), link_bdp(&wire) + 1);
	return saved;
}

/* A second connection, at the moment of its jump or at the end of its data. */
static struct connection *returned(struct connection *c, uint32_t segments)
{
	for (c->written += segments; !(c->s.outcomes & CUBIC_HAD(RESUMED)) && connection_step(c);)
		;
	return c;
}

static struct connection *visitor(void)
{
	return connection_to(&wire, preset_default(), PEER);
}

static bool jumps(struct connection *c, uint32_t segments)
{
	bool jumped = returned(c, segments)->s.outcomes & CUBIC_HAD(RESUMED);

	connection_close(c);
	return jumped;
}

TEST(it_jumps_to_half_once_the_first_flight_is_acknowledged)
{
	uint32_t saved = first_visit(200);
	struct connection *c = returned(visitor(), 5000);

	assert_int_equal(flow_phase(&c->s.flow), CUBIC_RESUMING);
	assert_int_equal(c->s.window.cwnd, cubic_min(saved / 2, MEMORY_MAX_JUMP));
	assert_true(c->board.una >= c->s.flow.lesson.first_flight);
	connection_close(c);
}

TEST(fault_35_a_jump_is_at_most_max_jump)
{
	struct connection *c;

	assert_true(first_visit(400.0 * MEMORY_MAX_JUMP / 1000) > 2 * MEMORY_MAX_JUMP);
	c = returned(visitor(), 20000);
	assert_int_equal(c->s.window.cwnd, MEMORY_MAX_JUMP);
	connection_close(c);
}

TEST(fault_35_a_jump_is_spread_over_a_round_trip_and_does_not_grow)
{
	struct connection *c;
	uint32_t jump, first;

	first_visit(200);
	c = returned(visitor(), 5000);
	jump = c->s.window.cwnd;
	for (first = c->board.nxt; c->board.una <= first; connection_step(c)) {
		assert_true(c->s.window.paced && c->s.window.cwnd <= jump);
		assert_between((double)c->s.window.pacing_rate, 1, jump * STACK_MSS / 0.1);
	}
	connection_close(c);
}

TEST(a_jump_that_is_used_grows_as_usual_and_is_validated_by_its_last_ack)
{
	struct connection *c;
	uint32_t jump, first;

	first_visit(200);
	c = returned(visitor(), 20000);
	jump = c->s.window.cwnd;
	for (first = c->board.nxt; c->board.una <= first;)
		connection_step(c);
	for (first = c->board.nxt; c->board.una < first; connection_step(c))
		assert_int_equal(flow_phase(&c->s.flow), CUBIC_RESUMING);
	connection_run(c, 10);
	assert_int_not_equal(flow_phase(&c->s.flow), CUBIC_RESUMING);
	assert_true(c->s.window.cwnd > 1.5 * jump);
	connection_close(c);
}

TEST(fault_35_what_a_round_trip_did_not_use_of_it_is_taken_back)
{
	struct connection *c;
	uint32_t before;

	first_visit(200);
	c = returned(visitor(), 5000);
	before = c->board.nxt;
	c->written = before + 5;
	connection_transfer(c, 0);
	assert_between(c->s.window.cwnd, 10, 10 + GROWTH_RAPID * (before + 5));
	assert_int_not_equal(flow_phase(&c->s.flow), CUBIC_RESUMING);
	connection_close(c);
}

TEST(fault_35_congestion_retreats_at_once_to_half_of_pipe_size)
{
	for (int marks = 0; marks <= 1; marks++) {
		struct connection *c;
		uint32_t received, pipe_size, cwnd;

		first_visit(200);
		c = returned(visitor(), 5000);
		received = c->board.una;
		pipe_size = c->board.flying;
		wire.mbit = 30;
		wire.queue = marks ? 0 : 100;
		wire.mark_ms = marks ? 40 : 0;
		while (!c->reductions || !c->s.tcp.prr_out || c->s.window.cwnd > c->board.flying)
			connection_step(c);
		connection_run(c, 2);
		assert_int_equal(flow_phase(&c->s.flow), CUBIC_RETREAT);
		cwnd = c->s.window.cwnd;
		assert_between(cwnd, 2,
			       (pipe_size + c->board.una + c->board.sacked - received) / 2.0);
		for (; flow_phase(&c->s.flow) == CUBIC_RETREAT; connection_step(c))
			assert_true(c->s.window.cwnd <= cwnd);
		assert_between(c->s.window.ssthresh, 2,
			       0.7 * (pipe_size + c->board.una + c->board.sacked - received));
		assert_true(c->s.outcomes & CUBIC_HAD(RETREATED));
		connection_close(c);

		wire = (struct link){.mbit = 200, .rtt_ms = 100, .now_us = wire.now_us + SECONDS};
		assert_false(jumps(visitor(), 5000));
	}
}

TEST(a_jump_that_meets_a_deep_queue_retreats_with_no_loss)
{
	struct connection *c;
	uint32_t pipe_size;

	first_visit(200);
	c = returned(visitor(), 5000);
	pipe_size = c->board.flying - c->board.una;
	wire.mbit = 10;
	while (flow_phase(&c->s.flow) == CUBIC_RESUMING)
		connection_step(c);
	pipe_size += c->board.una;
	assert_true(c->s.outcomes & CUBIC_HAD(RETREATED));
	assert_int_equal(c->reductions, 0);
	assert_between(c->s.window.cwnd, 2, pipe_size / 2.0);
	assert_between(c->s.window.ssthresh, 2, pipe_size / 2.0);
	connection_close(c);
	wire = (struct link){.mbit = 200, .rtt_ms = 100, .now_us = wire.now_us + SECONDS};
	assert_false(jumps(visitor(), 5000));
}

TEST(fault_35_a_lost_syn_or_first_segment_stops_it)
{
	struct connection *c;

	first_visit(200);
	c = visitor();
	c->s.tcp.retransmitted = true;
	assert_false(jumps(c, 2000));
	first_visit(200);
	c = visitor();
	c->drop_in = 1;
	assert_false(jumps(c, 2000));
}

TEST(there_is_no_jump_without_a_need_or_a_gain)
{
	first_visit(200);
	assert_false(jumps(visitor(), 3 * MEMORY_BOLD_FLIGHT));
	first_visit(10);
	assert_false(jumps(visitor(), 2000));
}

TEST(a_saved_window_serves_one_connection_at_a_time)
{
	struct connection *c;

	first_visit(200);
	c = returned(visitor(), 5000);
	wire.now_us += SECONDS;
	assert_false(jumps(visitor(), 500));
	connection_close(c);
	assert_true(jumps(visitor(), 5000));
}

TEST(another_rtt_or_its_age_deletes_a_saved_window)
{
	static const double cases[][3] = {
		{51, 0, true},   {50, 0, false},   {199, 0, true},
		{200, 0, false}, {100, 590, true}, {100, 600, false},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct connection *c;

		first_visit(200);
		wire.rtt_ms = cases[i][0];
		wire.now_us += cases[i][1] * SECONDS;
		c = visitor();
		c->written = 5000;
		connection_run(c, 2.5 * wire.rtt_ms);
		assert_int_equal(!!(c->s.outcomes & CUBIC_HAD(RESUMED)), cases[i][2]);
		assert_int_equal(store_entry(&c->s.visitor).bytes != 0, cases[i][2]);
		connection_close(c);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_jumps_to_half_once_the_first_flight_is_acknowledged),
		cmocka_unit_test(fault_35_a_jump_is_at_most_max_jump),
		cmocka_unit_test(fault_35_a_jump_is_spread_over_a_round_trip_and_does_not_grow),
		cmocka_unit_test(
			a_jump_that_is_used_grows_as_usual_and_is_validated_by_its_last_ack),
		cmocka_unit_test(fault_35_what_a_round_trip_did_not_use_of_it_is_taken_back),
		cmocka_unit_test(fault_35_congestion_retreats_at_once_to_half_of_pipe_size),
		cmocka_unit_test(a_jump_that_meets_a_deep_queue_retreats_with_no_loss),
		cmocka_unit_test(fault_35_a_lost_syn_or_first_segment_stops_it),
		cmocka_unit_test(there_is_no_jump_without_a_need_or_a_gain),
		cmocka_unit_test(a_saved_window_serves_one_connection_at_a_time),
		cmocka_unit_test(another_rtt_or_its_age_deletes_a_saved_window),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
