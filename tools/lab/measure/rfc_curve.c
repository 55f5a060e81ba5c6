// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rfc_curve.h"

#include <math.h>
#include <netinet/tcp.h>

#include "analysis.h"

struct epoch {
	bool running;
	double w_max; /* 0 while undefined */
	double cwnd_prior;
	double w_est;
	double k_s;
	double t_s;
};

static double decimal(unsigned int thousandths)
{
	return (double)thousandths / CUBIC_MILLI;
}

/* Sections 4.6 and 4.7. */
static void reduce(struct epoch *epoch, const struct cubic_params *params, double cwnd)
{
	bool converging = params->fast_convergence && cwnd < floor(epoch->w_max);

	epoch->w_max = (converging ? cwnd * (1 + decimal(params->beta)) / 2 : cwnd) *
		       decimal(params->w_max_scale);
	epoch->cwnd_prior = cwnd;
}

/* Section 4.2. */
static void begin(struct epoch *epoch, const struct cubic_params *params, double cwnd)
{
	epoch->running = true;
	epoch->w_max = fmax(epoch->w_max, cwnd);
	epoch->w_est = cwnd;
	epoch->k_s = cbrt((epoch->w_max - cwnd) / decimal(params->c));
	epoch->t_s = 0;
}

/* Section 4.3. */
static double alpha(const struct epoch *epoch, const struct cubic_params *params)
{
	double beta = decimal(params->beta);

	if (params->alpha != CUBIC_AUTO)
		return decimal(params->alpha);
	return epoch->w_est >= epoch->cwnd_prior ? 1 : 3 * (1 - beta) / (1 + beta);
}

double *rfc_curve(const struct trace *trace, int flow)
{
	const struct cubic_params *params = &trace->flows[flow].group->params;
	double *windows = lab_alloc(trace->tick_count, sizeof(double));
	struct epoch epoch = {0};

	windows[0] = NAN;
	for (int i = 1; i < trace->tick_count; i++) {
		const struct sample *now = trace_sample(trace, i, trace->flows[flow].track);
		const struct sample *before = trace_sample(trace, i - 1, trace->flows[flow].track);
		bool avoiding =
			now->state < TCP_CA_CWR && now->ssthresh && now->cwnd >= now->ssthresh;
		bool signalled = now->state >= TCP_CA_CWR ||
				 now->retransmits != before->retransmits ||
				 now->marks != before->marks;
		/* Slow start may have grown the window a lot since the last sample. */
		double peak =
			before->ssthresh ? before->cwnd : now->ssthresh / decimal(params->beta);

		if (signalled &&
		    (before->state < TCP_CA_CWR || now->ssthresh != before->ssthresh)) {
			reduce(&epoch, params, peak);
			epoch.running = false;
		}
		if (now->state == TCP_CA_Loss)
			epoch.w_max = 0;
		windows[i] = NAN;
		if (!avoiding) {
			epoch.running = false;
			continue;
		}
		if (!epoch.running) {
			begin(&epoch, params, now->ssthresh);
		} else {
			/* Idle time does not count (section 5.8): no data is acknowledged in it. */
			double acked =
				fmax(0, (double)now->bytes - (double)before->bytes) / SEGMENT_BYTES;
			double step_s = trace->ticks[i].time_s - trace->ticks[i - 1].time_s;
			int rtt_ago =
				tick_at(trace, trace->ticks[i - 1].time_s - now->srtt_us * 1e-6);

			epoch.w_est += alpha(&epoch, params) * acked / now->cwnd;
			if (now->bytes !=
			    trace_sample(trace, rtt_ago, trace->flows[flow].track)->bytes)
				epoch.t_s += step_s;
		}
		windows[i] = decimal(params->c) * pow(epoch.t_s - epoch.k_s, 3) + epoch.w_max;
		if (params->reno_friendly)
			windows[i] = fmax(windows[i], epoch.w_est);
	}
	return windows;
}
