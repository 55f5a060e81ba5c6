# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# A path of qdiscs is what was asked for. In a guest, because its time is virtual: a busy machine
# cannot move these figures.
# bats file_tags=guest-only

load lab

on_qdiscs() {
	measure --emulator qdisc "$@"
}

@test "calibration: rate, RTT and queue are within 3%" {
	on_qdiscs --rate 6mbit --rtt 80ms --queue 40 --flow reno --time 8s --warmup 2s --interval 20ms
	# The queue's length shows in the delay that it adds: 40 frames at 6 Mbit/s are 80.7 ms.
	holds '.paths[0].throughput_mbit | near(6; 0.03)' \
		'.flows[0].goodput_mbit | near(6 * 1448 / 1514; 0.03)' \
		'.flows[0].min_rtt_ms | near(80; 0.03)' \
		'.paths[0].max_backlog_packets | near(40; 0.03)' \
		'.paths[0].queue_delay_max_ms | near(80.7; 0.03)' \
		'.flows[0].mean_rtt_ms - .queue_delay_ms | near(80; 0.06)' \
		'.flows[0].retransmits == .paths[0].queue_drops' \
		'.flows[0].buffer_limited == 0'
}

@test "a bottleneck that sends in batches keeps its rate and its queue" {
	on_qdiscs --rate 24mbit --rtt 10ms --queue 100 --batch 4ms --flow reno,count=4 --time 2s \
		--warmup 500ms --interval 3ms
	holds '.paths[0].throughput_mbit | near(24; 0.03)' \
		'.paths[0].max_backlog_packets | near(100; 0.03)'
}

@test "each path and each flow has its own RTT and rate, and MPTCP uses both paths" {
	on_qdiscs --rate 4mbit --rtt 20ms --second-path rate=2mbit,rtt=50ms --time 3s --warmup 1s \
		--flow cubic,mptcp --flow reno,rtt=100ms,size=3KB --interval 100ms
	holds '.flows[0].subflows[0].min_rtt_ms | near(20; 0.03)' \
		'.flows[0].subflows[1].min_rtt_ms | near(50; 0.03)' \
		'.flows[1].min_rtt_ms | . >= 100 and . < 135' \
		'.flows[0].subflows[1].goodput_mbit | near(1.91; 0.1)' \
		'.flows[0].goodput_mbit > 5'
}

@test "each AQM holds a long queue down, with marks in place of drops" {
	for aqm in pie codel red; do
		on_qdiscs --rate 4mbit --rtt 20ms --queue 100 --aqm "$aqm" --ecn --flow cubic --time 5s \
			--warmup 3s --interval 50ms
		# Full, the queue would hold 303 ms.
		holds '.flows[0].ecn_marks > 0' '.queue_delay_ms < 130' '.utilization > 0.8'
	done
}

# bats test_tags=one-kernel
@test "RED recovers once its average has passed the upper threshold" {
	# BBR ignores the marks and takes it there. The last flow's SYN then finds the queue long idle.
	on_qdiscs --rate 20mbit --rtt 200us --queue 60 --aqm red --ecn --flow bbr,count=24,stop=800ms \
		--flow cubic,start=1.3s --time 1.7s --warmup 1.4s --interval 100ms
	holds '.utilization > 0.9'
}

# bats test_tags=one-kernel
@test "with qdiscs, a client has its own RTT and initcwnd, and the path's RTT changes" {
	on_qdiscs --rtt 40ms --rtt-change 300ms:80ms --flow reno,replies=2x100B,pause=300ms \
		--flow reno,replies=100B,rtt=120ms --flow reno,initcwnd=1,replies=2KB,start=100ms --until-done
	holds '.emulator == "qdisc"' '.flows[0].waits_s[0] | near(0.04; 0.03)' \
		'.flows[0].waits_s[1] | near(0.08; 0.03)' '.flows[1].wait_s | near(0.12; 0.03)' \
		'.flows[2].wait_s | . >= 0.08 and . < 0.13'
}

no_profile_is_left() {
	[[ $(cubicctl status --json) == '[]' ]]
}

@test "the wire works on this kernel too" {
	measure --emulator wire --rate 4mbit --rtt 40ms --lose 12 --flow cubic9438,replies=60KB --until-done
	holds '.paths[0].lost == 1' '.flows[0].bytes == 60000' '.flows[0].min_rtt_ms | near(40; 0.03)'
	# The server's last FIN found the wire gone.
	WAIT_S=10 wait_until no_profile_is_left
}

@test "jitter delays ACKs without reordering them, and the rate changes mid-run" {
	on_qdiscs --rate 1mbit --rate-change 1s:20mbit --rtt 20ms --jitter 40ms --queue 1000 --pacing \
		--flow reno,size=1MB --until-done
	holds '.flows[0].retransmits == 0' '.flows[0].min_rtt_ms > 20.5' \
		'.flows[0].completion_s | . > 1.3 and . < 2.5'
}

@test "late packets cause retransmits without a drop, and still pass the bottleneck" {
	on_qdiscs --rate 8mbit --rtt 10ms --queue 2000 --reorder 5% --reorder-delay 30ms --flow reno \
		--time 1.5s --interval 100ms
	holds '.flows[0].retransmits > 0' '.paths[0].queue_drops == 0' '.flows[0].goodput_mbit < 8'
}
