// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "sampler.h"

#include <netinet/in.h>
#include <sys/socket.h>

#include <linux/mptcp.h>
#include <linux/tcp.h>

static void add_info(const struct tcp_info *info, bool accepted, struct sample *total)
{
	/* The SYN counts as a byte, at the end that connected. */
	if (!accepted && !info->tcpi_bytes_acked)
		return;
	/* With SACKed data the count does not stall during a recovery and leap at its end. */
	total->bytes += info->tcpi_bytes_acked - !accepted +
			(uint64_t)info->tcpi_sacked * info->tcpi_snd_mss;
	total->cwnd += info->tcpi_snd_cwnd;
	if (info->tcpi_snd_ssthresh < CUBIC_NO_SSTHRESH)
		total->ssthresh += info->tcpi_snd_ssthresh;
	total->srtt_us = info->tcpi_rtt;
	total->min_rtt_us = info->tcpi_min_rtt;
	total->retransmits += info->tcpi_total_retrans;
	total->marks += info->tcpi_delivered_ce;
	total->buffer_limited_ms += (info->tcpi_rwnd_limited + info->tcpi_sndbuf_limited) / 1000;
	total->state = info->tcpi_ca_state;
	total->in_flight +=
		info->tcpi_unacked - info->tcpi_sacked - info->tcpi_lost + info->tcpi_retrans;
	total->pacing_bps += 8 * info->tcpi_pacing_rate;
}

int sample_tcp(int fd, bool accepted, struct sample *total)
{
	struct tcp_info info = {0};
	socklen_t size = sizeof(info);

	if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &size))
		return -1;
	add_info(&info, accepted, total);
	return 0;
}

int sample_mptcp_seq(int fd, uint64_t *seq)
{
	struct mptcp_info info = {0};
	socklen_t size = sizeof(info);

	if (getsockopt(fd, SOL_MPTCP, MPTCP_INFO, &info, &size))
		return -1;
	*seq = info.mptcpi_snd_una;
	return 0;
}

int sample_mptcp(int fd, uint64_t first_seq, struct sample *tracks, int subflows)
{
	struct {
		struct mptcp_subflow_data header;
		struct tcp_info subflows[MAX_SUBFLOWS];
	} reply = {.header = {.size_subflow_data = sizeof(reply.header),
			      .size_user = sizeof(struct tcp_info)}};
	socklen_t size = sizeof(reply);
	uint64_t seq;

	if (sample_mptcp_seq(fd, &seq) || getsockopt(fd, SOL_MPTCP, MPTCP_TCPINFO, &reply, &size))
		return -1;
	/* Once the subflows are closing, their last samples stand. */
	if ((int)reply.header.num_subflows < subflows &&
	    tracks[reply.header.num_subflows + 1].bytes)
		return 0;
	tracks[0] = (struct sample){0};
	for (int i = 0; i < subflows; i++) {
		tracks[1 + i] = (struct sample){0};
		add_info(&reply.subflows[i], false, &tracks[1 + i]);
		add_info(&reply.subflows[i], false, &tracks[0]);
	}
	tracks[0].bytes = seq - first_seq;
	return 0;
}

void sample_close(struct sample *sample)
{
	sample->cwnd = sample->ssthresh = sample->srtt_us = sample->state = 0;
	sample->in_flight = sample->phase = 0;
	sample->pacing_bps = 0;
}
