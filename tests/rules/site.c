// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "site.h"
#include "../../tools/wire/namespace.h"
#include "cgroup.h"
#include "profile.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define KEEPER_PORT 1

const char *ours;

static struct cgroup_place top;
static struct failure failure;

union address {
	struct sockaddr any;
	struct sockaddr_in four;
	struct sockaddr_in6 six;
};

int site_open(void **state)
{
	int namespace = namespace_create();

	(void)state;
	ours = getenv("CUBIC_TEST_PROFILE");
	assert_true(ours && getenv(CGROUP_TOP_VARIABLE) && namespace >= 0);
	assert_int_equal(cgroup_top(&top, &failure), 1);
	assert_false(namespace_ip(namespace, "link set lo up\n"
					     "route add local 127.9.0.0/16 dev lo table local "
					     "congctl lock " DEFAULT "\n"));
	assert_false(namespace_sysctl(namespace, "ipv4/tcp_congestion_control", DEFAULT));
	assert_false(namespace_sysctl(namespace, "ipv4/tcp_max_tw_buckets", "0"));
	site_enter("");
	assign(DEFAULT, selecting(NULL, KEEPER_PORT, NULL));
	return 0;
}

int site_clear(void **state)
{
	struct rule keeper = {.algorithm = DEFAULT, .selector.port = KEEPER_PORT};
	struct trial_list trials;
	struct rule_list rules;

	(void)state;
	assert_done(trials_read(&trials, &failure));
	foreach(trial, &trials)
		assert_done(trial_stop(trial, NULL, &failure));
	trials_free(&trials);
	assert_done(rules_apply(&(struct rule_list){&keeper, 1}, &failure));
	assert_done(rules_read(&rules, &failure));
	foreach(rule, &rules)
		if (!rule->from_file)
			assert_done(rules_unassign(&rule->selector, &failure));
	rule_list_free(&rules);
	site_enter("");
	return 0;
}

struct word site_directory(const char *cgroup)
{
	struct word directory;

	snprintf(directory.text, sizeof(directory.text), "%.100s%.400s", top.directory, cgroup);
	return directory;
}

static void make_cgroup(const char *cgroup)
{
	struct word directory = site_directory(cgroup);

	for (char *at = directory.text + strlen(top.directory); *at;) {
		char kept = *(at = strchrnul(at + 1, '/'));

		*at = '\0';
		assert_true(!mkdir(directory.text, 0755) || errno == EEXIST);
		*at = kept;
	}
}

void site_enter(const char *cgroup)
{
	char path[PATH_MAX];
	FILE *file;

	make_cgroup(cgroup);
	snprintf(path, sizeof(path), "%s/cgroup.procs", site_directory(cgroup).text);
	file = fopen(path, "we");
	assert_true(file && fputs("0", file) >= 0 && !fclose(file));
}

struct selector selecting(const char *cgroup, int port, const char *to)
{
	struct selector selector = {.port = port};
	char path[2 * CGROUP_PATH_SIZE];

	if (cgroup) {
		make_cgroup(cgroup);
		snprintf(path, sizeof(path), "%s%s", top.path, cgroup);
		assert_done(selector_add(&selector, SELECTOR_CGROUP, path, &failure));
	}
	if (to)
		assert_done(selector_add(&selector, SELECTOR_TO, to, &failure));
	return selector;
}

void assign(const char *algorithm, struct selector selector)
{
	struct rule rule = {.selector = selector};
	char previous[ALGORITHM_SIZE];

	snprintf(rule.algorithm, sizeof(rule.algorithm), "%s", algorithm);
	assert_done(rules_assign(&rule, previous, &failure));
}

void start_trial(const char *first, const char *second, struct selector selector, __u32 share)
{
	const char *arms[] = {first, second, NULL};

	assert_done(trial_start(&(struct trial_request){"test", arms, selector, share}, &failure));
}

struct rule rule_for(struct selector selector)
{
	struct rule found = {0};
	struct rule_list rules;

	assert_done(rules_read(&rules, &failure));
	foreach(rule, &rules)
		if (selector_same(&rule->selector, &selector))
			found = *rule;
	rule_list_free(&rules);
	assert_true(found.algorithm[0]);
	return found;
}

const struct trial_report *read_report(void)
{
	static struct trial_report report;
	static struct trial_list trials;

	trials_free(&trials);
	assert_done(trials_read(&trials, &failure));
	assert_int_equal(trials.count, 1);
	trial_report_make(&report, trials.items);
	return &report;
}

static union address address_of(const char *text, int port)
{
	union address address = {.six = {.sin6_family = AF_INET6, .sin6_port = htons(port)}};

	if (inet_pton(AF_INET6, text, &address.six.sin6_addr) != 1)
		address.four = (struct sockaddr_in){AF_INET, htons(port), {inet_addr(text)}, {0}};
	return address;
}

int socket_for(const char *address, const char *algorithm)
{
	static const struct timeval patience = {30, 0};
	int fd = socket(address_of(address, 0).any.sa_family, SOCK_STREAM, 0);

	assert_false(setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)));
	if (algorithm)
		assert_false(
			setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, algorithm, strlen(algorithm)));
	return fd;
}

int listen_on(const char *address, int port, const char *algorithm)
{
	union address own = address_of(address, port);
	int fd = socket_for(address, algorithm);

	assert_false(setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
		     bind(fd, &own.any, sizeof(own)) || listen(fd, 16));
	return fd;
}

struct link join(int client, const char *address, int port, int listener)
{
	union address peer = address_of(address, port);
	struct link link = {.client = client};

	assert_false(connect(client, &peer.any, sizeof(peer)));
	link.server = accept(listener, NULL, NULL);
	assert_true(link.server >= 0);
	return link;
}

void transfer(int from, int to, size_t bytes)
{
	static char data[1 << 16];

	while (bytes) {
		ssize_t sent = send(from, data, bytes < sizeof(data) ? bytes : sizeof(data), 0);

		assert_true(sent > 0 && recv(to, data, sent, MSG_WAITALL) == sent);
		bytes -= sent;
	}
}

static void await_close(int fd)
{
	struct tcp_info info = {0};
	socklen_t size = sizeof(info);

	for (int tries = 0; !getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &size) &&
			    info.tcpi_state != TCP_CLOSE && tries < 30000;
	     tries++)
		usleep(1000);
	assert_int_equal(info.tcpi_state, TCP_CLOSE);
	close(fd);
}

void part(struct link link)
{
	char byte;

	shutdown(link.server, SHUT_WR);
	assert_int_equal(recv(link.client, &byte, 1, 0), 0);
	shutdown(link.client, SHUT_WR);
	await_close(link.server);
	await_close(link.client);
}

void reset(int fd)
{
	assert_false(setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1},
				sizeof(struct linger)));
	close(fd);
}

struct word algorithm_of(int fd)
{
	struct word name = {""};

	assert_false(getsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, name.text,
				&(socklen_t){ALGORITHM_SIZE}));
	return name;
}
