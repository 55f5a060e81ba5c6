// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "link.h"
#include "../wire/tun.h"
#include "system.h"

#include <fcntl.h>
#include <linux/if_tun.h>
#include <linux/virtio_net.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <unistd.h>

#define DELAY_NS     (LINK_RTT_US * NS_PER_US / 2)
#define QUEUE_NS     (LINK_RTT_US * NS_PER_US)
#define RING_PACKETS 8192
#define LARGE_BYTES  1000

struct packet {
	uint64_t due_ns;
	struct virtio_net_hdr offload;
	uint8_t start[96]; /* room for the IP and TCP headers; the data is all zero */
};

struct direction {
	int tun; /* the sender's */
	int drop_every;
	uint64_t head, tail, large_packets, free_ns;
	struct packet ring[RING_PACKETS];
};

static struct direction down, up;

/* The wire's device, opened anew so that each packet comes with a header for the offloads. */
static int open_tun(void)
{
	struct ifreq request = {.ifr_name = TUN_NAME,
				.ifr_flags = IFF_TUN | IFF_NO_PI | IFF_VNET_HDR};
	int tun = must(tun_create(), "make a TUN device");

	must(ioctl(tun, TUNSETPERSIST, 1), "keep a TUN device");
	close(tun);
	tun = must(open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC), "open /dev/net/tun");
	must(ioctl(tun, TUNSETIFF, &request), "open a TUN device");
	must(ioctl(tun, TUNSETOFFLOAD, TUN_F_CSUM | TUN_F_TSO4), "turn on segmentation offload");
	set_ipv4_sysctl("tcp_max_tw_buckets", "0");
	return tun;
}

int link_open(void)
{
	int server_netns = enter_new_netns();

	down.tun = open_tun();
	run_ip("address add " LINK_SERVER "/32 dev " TUN_NAME "\nroute add " LINK_CLIENTS
	       " dev " TUN_NAME);
	/* A short reply fits at once, and no buffer holds back a long one. */
	set_ipv4_sysctl("tcp_wmem", "4096 262144 4194304");
	close(enter_new_netns());
	up.tun = open_tun();
	run_ip("link set lo up\nroute add local " LINK_CLIENTS " dev lo\n"
	       "route add " LINK_SERVER " dev " TUN_NAME);
	set_ipv4_sysctl("tcp_rmem", "4096 1048576 6291456");
	return server_netns;
}

void link_close(void)
{
	close(down.tun);
	close(up.tun);
	down.head = down.tail;
	up.head = up.tail;
}

void link_drop_every(int packets)
{
	down.drop_every = packets;
}

static size_t length_of(const struct packet *packet)
{
	return packet->start[2] << 8 | packet->start[3];
}

static bool is_dropped(struct direction *way, const struct packet *packet, uint64_t time_ns)
{
	if (packet->start[0] >> 4 != IPVERSION || way->free_ns > time_ns + QUEUE_NS ||
	    way->tail - way->head == RING_PACKETS - 1)
		return true;
	return way->drop_every && length_of(packet) >= LARGE_BYTES &&
	       ++way->large_packets % way->drop_every == 0;
}

static void take_in(struct direction *way, uint64_t time_ns)
{
	for (;;) {
		struct packet *packet = &way->ring[way->tail % RING_PACKETS];
		struct iovec parts[] = {{&packet->offload, sizeof(packet->offload)},
					{packet->start, sizeof(packet->start)}};

		if (readv(way->tun, parts, ARRAY_SIZE(parts)) <= 0)
			return;
		if (is_dropped(way, packet, time_ns))
			continue;
		if (way->free_ns < time_ns)
			way->free_ns = time_ns;
		way->free_ns += 8 * length_of(packet) / LINK_GBIT_PER_S;
		packet->due_ns = way->free_ns + DELAY_NS;
		way->tail++;
	}
}

static void deliver(struct direction *way, int tun, uint64_t time_ns)
{
	static char zeros[IP_MAXPACKET];

	for (; way->head < way->tail; way->head++) {
		struct packet *packet = &way->ring[way->head % RING_PACKETS];
		size_t length = length_of(packet);
		size_t kept = length < sizeof(packet->start) ? length : sizeof(packet->start);
		struct iovec parts[] = {{&packet->offload, sizeof(packet->offload)},
					{packet->start, kept},
					{zeros, length - kept}};

		if (packet->due_ns > time_ns)
			return;
		must(writev(tun, parts, ARRAY_SIZE(parts)), "deliver a packet");
	}
}

bool link_step(uint64_t time_ns)
{
	deliver(&up, down.tun, time_ns);
	deliver(&down, up.tun, time_ns);
	take_in(&up, time_ns);
	take_in(&down, time_ns);
	return up.head < up.tail || down.head < down.tail;
}
