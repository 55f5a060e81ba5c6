// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* A start-up that meets other traffic, and the wary ones that follow it. */
#include "connection.h"

#define PEER "198.51.100.1"

static struct link wire;

static void clear_link(void)
{
	wire = (struct link){
		.mbit = 40, .rtt_ms = 60, .queue = 60, .now_us = wire.now_us + SECONDS};
}

/* A transfer that overflows the queue in start-up, alone or beside a flow that fills the link. */
static void overflow(const char *peer, bool company)
{
	struct connection *rival, *c;

	clear_link();
	wire.queue = company ? wire.queue : 20;
	rival = connection_open(&wire, preset_rfc9438());
	rival->written = company ? CONNECTION_BULK : 0;
	connection_run(rival, 5000);
	c = connection_beside(rival, preset_default());
	c->s.visitor = store_visitor("192.0.2.1", peer);
	connection_transfer(c, 2000);
	assert_int_equal(c->s.flow.exit, CUBIC_EXIT_LOSS);
	connection_close(c);
	connection_close(rival);
	clear_link();
}

/* Whether a short transfer on a clear link starts warily. */
static bool wary(const char *peer)
{
	struct connection *c;
	bool was;

	clear_link();
	c = connection_to(&wire, preset_default(), peer);
	connection_transfer(c, 60);
	was = c->s.flow.lesson.wary;
	connection_close(c);
	return was;
}

TEST(an_overflow_in_company_makes_that_peers_next_start_wary_and_no_others)
{
	store_flush();
	overflow(PEER, true);
	assert_true(wary(PEER));
	assert_false(wary("198.51.100.2"));
	store_flush();
	overflow(PEER, false);
	assert_false(wary(PEER));
}

TEST(a_wary_flow_doubles_ten_segments_unpaced_and_stops_at_a_queue)
{
	struct connection *c;

	store_flush();
	overflow(PEER, true);
	wire.queue = 0;
	c = connection_to(&wire, preset_default(), PEER);
	for (c->written = CONNECTION_BULK;
	     connection_step(c) && c->s.flow.state == FLOW_STARTING;) {
		assert_true(c->s.window.cwnd <= CUBIC_INITIAL_WINDOW + c->board.una);
		assert_false(c->s.window.paced);
		assert_true(c->s.window.cwnd < 4 * link_bdp(&wire));
	}
	assert_in_range(c->s.flow.exit, CUBIC_EXIT_DELAY, CUBIC_EXIT_ACK_TRAIN);
	assert_int_equal(c->s.outcomes, 0);
	connection_close(c);
}

TEST(a_given_initial_window_is_never_wary)
{
	struct cubic_params params = preset_default();
	struct connection *c;

	store_flush();
	overflow(PEER, true);
	params.initial_window = 30;
	c = connection_to(&wire, params, PEER);
	connection_transfer(c, 60);
	assert_false(c->s.flow.lesson.wary);
	assert_int_equal(c->s.flow.lesson.first_flight, 30);
	connection_close(c);
}

TEST(clean_starts_or_time_end_it)
{
	store_flush();
	overflow(PEER, true);
	for (int visit = MEMORY_SHARED; visit < MEMORY_WARY; visit++)
		assert_true(wary(PEER));
	assert_false(wary(PEER));

	store_flush();
	overflow(PEER, true);
	wire.now_us += preset_default().resume_lifetime * (double)SECONDS;
	assert_false(wary(PEER));
}

TEST(fault_31_a_few_such_peers_make_no_others_wary_and_many_do_for_a_while)
{
	char peer[] = "10.0.0.1";
	int visits = 0;

	store_flush();
	for (peer[5] = '1'; peer[5] <= '9'; peer[5]++) {
		if (peer[5] == '5')
			assert_false(wary(PEER));
		overflow(peer, true);
	}
	while (wary("203.0.113.1"))
		assert_true(++visits < MEMORY_THIN_MEAN * MEMORY_RISE_DIVISOR);
	assert_true(visits > 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			an_overflow_in_company_makes_that_peers_next_start_wary_and_no_others),
		cmocka_unit_test(a_wary_flow_doubles_ten_segments_unpaced_and_stops_at_a_queue),
		cmocka_unit_test(a_given_initial_window_is_never_wary),
		cmocka_unit_test(clean_starts_or_time_end_it),
		cmocka_unit_test(
			fault_31_a_few_such_peers_make_no_others_wary_and_many_do_for_a_while),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
