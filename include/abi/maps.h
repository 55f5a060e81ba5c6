/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The BPF maps of a profile, as the controller and user space both see them. */
#ifndef CUBIC_MAPS_H
#define CUBIC_MAPS_H

#include "abi/params.h"
#include "abi/phase.h"

#define CUBIC_DEFAULT_NAME "cubic9438"
#define CUBIC_NAME_SIZE    16

/* The struct_ops map. Every profile's has this name; the profile's own is in its value. */
#define CUBIC_OPS_MAP "cubic9438"

/* A frozen one-element array. The first two fields keep their place in every layout. */
#define CUBIC_IDENTITY_MAP ".rodata.cubic"
#define CUBIC_MAGIC        0x39343338
/* Raise this whenever a struct in this file changes. Fields are only ever added, at the end. */
#define CUBIC_LAYOUT 3

struct cubic_identity {
	__u32 magic;
	__u32 layout;
	char version[24];
	/* Layout 1 ends here. */
	__u32 no_probe_read; /* set before loading where lockdown forbids it: MPTCP goes unseen */
};

/*
 * A one-element array. slots[generation % 2] is in force. A writer fills the other slot with one
 * update and adds 1 to generation with a second, so a flow reads one whole set or the other
 * without a lock, and a writer that dies in between has changed nothing.
 */
#define CUBIC_TUNING_MAP ".data.tuning"

struct cubic_tuning {
	__u32 generation;
	struct cubic_params slots[2];
};

/*
 * A hash from a __u64 flow id to this record. It is rewritten in place at each phase change, when
 * the flow goes quiet, and once per round trip, but at most every 10 ms for that last reason.
 * Windows are in segments.
 */
#define CUBIC_FLOWS_MAP         "cubic_flows"
#define CUBIC_DEFAULT_MAX_FLOWS 65536

struct cubic_flow_info {
	__u8 src[16]; /* IPv4 as ::ffff:a.b.c.d */
	__u8 dst[16];
	__u16 sport; /* host byte order */
	__u16 dport;
	__u32 netns;       /* the namespace's inode number */
	__u32 mptcp_token; /* the same in all subflows of a connection; 0 for plain TCP */
	enum cubic_phase phase;
	__u64 updated_us; /* CLOCK_MONOTONIC */
	__u64 bytes_acked;
	__u32 cwnd;
	__u32 ssthresh; /* CUBIC_NO_SSTHRESH until slow start first ends */
	__u32 w_max;
	__u32 w_est;
	__u32 k_ms;
	__u32 t_ms; /* time on the curve */
	__u32 srtt_us;
	__u32 min_rtt_us; /* 0 before the first sample */
	__u32 mss;
	__u32 retransmits;
	__u32 congestion_events; /* loss and ECN; timeouts are counted apart */
	__u32 timeouts;
	__u32 undos;
	__u8 app_limited; /* the window was not what limited the flow */
	__u8 subflows;    /* how many are coupled, this one included; 1 when uncoupled */
	__u16 reserved;
	/* Layout 1 ends here. */
	__u64 bytes_retrans;
	__u64 delivery_rate; /* bytes per second, as in TCP_INFO; 0 before the first sample */
	__u64 cgroup_id;     /* of the socket's version 2 cgroup: its directory's inode number */
	__u32 outcomes;      /* a bit for each enum cubic_outcome that the flow has had */
	__u32 paced;         /* 1 while its packets are paced, for whatever reason */
	/* Layout 2 ends here. */
	enum cubic_limit limit;
	enum cubic_bound bound;
	__u32 curve_cwnd;   /* the window that the flow would have without floor and ceiling */
	__u32 floor;        /* 0 while it has none */
	__u32 ceiling;      /* the same */
	__u32 first_flight; /* the window that its first flight was given; 0 until it needs one */
};

/* A per-CPU one-element array; add the CPUs up. Live flows are opened less closed. */
#define CUBIC_TOTALS_MAP "cubic_totals"

/* Bucket i has the RTTs up to CUBIC_RTT_FIRST_US << i that no earlier has; the last, the rest. */
#define CUBIC_RTT_BUCKETS  16
#define CUBIC_RTT_FIRST_US 125

/* First flights are counted by their window: up to each of these, and larger. */
#define CUBIC_FIRST_SMALL  10
#define CUBIC_FIRST_MEDIUM 30
#define CUBIC_FIRST_LARGE  44
#define CUBIC_FIRST_SIZES  4

struct cubic_totals {
	__u64 flows_opened;
	__u64 flows_closed;
	__u64 flows_unlisted; /* found cubic_flows full when they opened */
	__u64 congestion_events;
	__u64 ecn_events; /* the part of congestion_events that ECN-Echo caused */
	__u64 timeouts;
	__u64 undos;
	__u64 events_dropped;
	__u64 slow_start_exits[CUBIC_EXITS]; /* by enum cubic_exit; NONE stays 0 */
	/* Layout 1 ends here. */
	__u64 outcomes[CUBIC_OUTCOMES]; /* by enum cubic_outcome */
	/* These two grow whenever a record is rewritten or a flow closes. */
	__u64 bytes_acked;
	__u64 bytes_retrans;
	/* Smoothed RTTs: one a round trip, at most every 10 ms, and one as a flow closes. */
	__u64 rtt_sum_us;
	__u64 rtt_counts[CUBIC_RTT_BUCKETS];
	/* Layout 2 ends here. */
	__u64 first_flights[CUBIC_FIRST_SIZES][CUBIC_VERDICTS];
	/* Each time that a record is rewritten, its age, up to a second, goes to what it said. */
	__u64 limited_us[CUBIC_LIMITS];
	__u64 bound_us[CUBIC_BOUNDS];
};

/*
 * A one-element array. Events are produced only until until_us, so a listener keeps moving it
 * ahead, and one that is killed stops costing anything soon after.
 */
#define CUBIC_LISTENER_MAP ".data.listener"

struct cubic_listener {
	__u64 until_us; /* CLOCK_MONOTONIC */
	__u32 rounds;   /* also wants CUBIC_EVENT_ROUND */
	__u32 port;     /* only flows with this port at either end; 0 for all */
};

/* A ring buffer of struct cubic_event. */
#define CUBIC_EVENTS_MAP "cubic_events"

enum cubic_event_type {
	CUBIC_EVENT_LOSS,
	CUBIC_EVENT_ECN,
	CUBIC_EVENT_TIMEOUT,
	CUBIC_EVENT_UNDO,
	CUBIC_EVENT_PHASE,
	CUBIC_EVENT_ROUND,
	/* In the order of enum cubic_outcome. */
	CUBIC_EVENT_RESUMED,
	CUBIC_EVENT_RETREATED,
	CUBIC_EVENT_KEPT,
	CUBIC_EVENT_REGROWN,
	CUBIC_EVENT_POLICED,
	/* In the order of enum cubic_bound: which has come into force. */
	CUBIC_EVENT_CURVE,
	CUBIC_EVENT_FLOOR,
	CUBIC_EVENT_CEILING,
	CUBIC_EVENT_TYPES,
};

struct cubic_event {
	__u64 flow_id;
	enum cubic_event_type type;
	__u32 cwnd_before;           /* the window before the event; 0 for PHASE and ROUND */
	struct cubic_flow_info flow; /* the state after the event; updated_us is its time */
};

/*
 * What earlier connections learned: a hash that drops the least recently used entry when it is
 * full. Entries may be deleted at any time. What is older than resume_lifetime is never used.
 */
#define CUBIC_PEERS_MAP "cubic_peers"
#define CUBIC_MAX_PEERS 16384

struct cubic_peer_key {
	__u64 netns_cookie; /* unlike the inode number, never used again for another namespace */
	__u8 address[16];   /* IPv4 as ::ffff:a.b.c.d */
	/* Layout 2 ends here. */
	__u8 local[16];
	__u32 device; /* that the socket is bound to, such as a VRF; or 0 */
	__u32 prefix; /* bits of `address`: 128 for a peer, 120 or 48 for its network, 0 for all */
};

struct cubic_peer {
	__u64 user;     /* the id of the flow that is using the saved window, or 0 */
	__u64 saved_us; /* CLOCK_MONOTONIC */
	__u32 bytes;    /* what the peer acknowledged in one round trip; 0 if nothing is saved */
	__u32 rtt_us;   /* the minimum RTT at the time */
	__u32 netns;    /* the namespace's inode number */
	__u32 reserved;
	/* Layout 2 ends here. */
	__u64 learned_us;   /* when first_flight was last written */
	__u64 began_us;     /* when connections to the peer last began to send, */
	__u32 first_flight; /* what fits, in thousandths of a segment; a prefix has a mean. Or 0 */
	__u16 sharers;      /* and how many began then */
	__u16 mss;          /* that `bytes` were sent with */
};

#endif
