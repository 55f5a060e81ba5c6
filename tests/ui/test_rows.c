// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The flow table's rates, filter and order. */
#include "../../tools/ui/rows.h"
#include "../unit/check.h"

#include <arpa/inet.h>
#include <stdlib.h>

static struct profile web = {.name = "web", .id = 1}, bulk = {.name = "bulk", .id = 2};
static const struct owner owners[] = {{.unit = "web-app.service"}, {.cgroup = "/batch"}, {0}};
static struct flow flows[3];
static struct row rows[3];

static int set_up(void **state)
{
	static const char *const sources[] = {"::ffff:10.0.0.10", "::ffff:10.0.0.9", "2001:db8::1"};

	(void)state;
	web.layout = layout_find(CUBIC_LAYOUT);
	bulk.layout = layout_find(2);
	flows[0] = (struct flow){
		&web, 1, {.sport = 443, .netns = 8080, .cwnd = 9, .phase = CUBIC_CONVEX}};
	flows[1] =
		(struct flow){&web, 2, {.sport = 8080, .netns = 7, .cwnd = 100, .mptcp_token = 5}};
	flows[2] = (struct flow){
		&bulk, 1, {.sport = 443, .netns = 7, .cwnd = 10, .phase = CUBIC_RENO_FRIENDLY}};
	flows[0].info.limit = CUBIC_LIMIT_SEND_BUFFER;
	flows[0].info.bound = CUBIC_BOUND_CEILING;
	flows[2].info.outcomes = 1U << CUBIC_OUTCOME_RESUMED | 1U << CUBIC_OUTCOME_KEPT;
	for (size_t i = 0; i < COUNT_OF(flows); i++)
		inet_pton(AF_INET6, sources[i], flows[i].info.src);
	return 0;
}

/* The places in flows[] of the rows selected, a digit each. */
static const char *chosen(struct row_query query)
{
	static char digits[COUNT_OF(flows) + 1];
	size_t count;

	for (size_t i = 0; i < COUNT_OF(flows); i++)
		rows[i] = (struct row){&flows[i], 0, &owners[i]};
	query.filter = query.filter ?: "";
	count = rows_select(rows, COUNT_OF(rows), &query);
	for (size_t i = 0; i < count; i++)
		digits[i] = (char)('0' + (rows[i].flow - flows));
	digits[count] = '\0';
	return digits;
}

#define assert_chosen(expected, ...) \
	assert_string_equal(chosen((struct row_query){__VA_ARGS__}), expected)

TEST(the_filter_takes_what_the_page_shows)
{
	assert_chosen("201", .filter = "  ");
	assert_chosen("0", .filter = "WEB :443");
	assert_chosen("1", .filter = "10.0.0.9:8080");
	assert_chosen("2", .filter = "[2001:db8::1]:443");
	assert_chosen("1", .filter = "10.0.0.9:8080 → [::]:0");
	assert_chosen("01", .filter = "web 10.0.0->[::]");
	assert_chosen("", .filter = "[::]:0 → 10.0.0.9:8080");
	assert_chosen("2", .filter = "Reno-friendly");
	assert_chosen("1", .filter = "slow start");
	assert_chosen("1", .filter = "mptcp");
	assert_chosen("2", .filter = "resumed kept");
	assert_chosen("", .filter = "retreated");
	assert_chosen("0", .filter = "web-app");
	assert_chosen("0", .filter = "app");
	assert_chosen("1", .filter = "application");
	assert_chosen("0", .filter = "send-buffer ceiling");
	assert_chosen("210", .sort = COLUMN_LIMIT);
	assert_chosen("120", .sort = COLUMN_BOUND);
	assert_chosen("210", .sort = COLUMN_OWNER);
	assert_chosen("1", .filter = "8080");
	assert_chosen("0", .filter = "netns:8080");
	assert_chosen("", .filter = "web bulk");
	assert_chosen("21", .netns = 7);
	assert_chosen("1", .netns = 7, .mptcp_token = 5);
}

TEST(numbers_and_addresses_sort_by_value_and_ties_stay_put)
{
	assert_chosen("021", .sort = COLUMN_CWND);
	assert_chosen("120", .sort = COLUMN_CWND, .descending = true);
	assert_chosen("102", .sort = COLUMN_SRC);
	assert_chosen("012", .sort = COLUMN_RATE);
	assert_chosen("012", .sort = COLUMN_RATE, .descending = true);
}

TEST(a_rate_is_the_bytes_since_an_earlier_listing)
{
	struct meter meter = {.lock = PTHREAD_MUTEX_INITIALIZER};
	struct flow_list list = {flows, 2, 0};

	meter_measure(&meter, &list, 5000000, rows);
	assert_int_equal(rows[0].rate_bps, METER_NO_RATE);

	/* The third flow is new, though another generation has a flow with its id. */
	list.count = 3;
	flows[0].info.bytes_acked = flows[2].info.bytes_acked = 250000;
	meter_measure(&meter, &list, 7000000, rows);
	assert_int_equal(rows[0].rate_bps, 1000000);
	assert_int_equal(rows[1].rate_bps, 0);
	assert_int_equal(rows[2].rate_bps, METER_NO_RATE);

	/* A listing soon after still measures from the first. */
	meter_measure(&meter, &list, 7500000, rows);
	assert_int_equal(rows[0].rate_bps, 800000);
	free(meter.older.items);
	free(meter.newer.items);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_filter_takes_what_the_page_shows),
		cmocka_unit_test(numbers_and_addresses_sort_by_value_and_ties_stay_put),
		cmocka_unit_test(a_rate_is_the_bytes_since_an_earlier_listing),
	};

	return cmocka_run_group_tests(tests, set_up, NULL);
}
