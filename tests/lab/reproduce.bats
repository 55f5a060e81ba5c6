# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The quick form of each experiment: on the wire, or in a guest for an AQM or a slow link.

load lab

# Runs an experiment's quick form, keeps its JSON for holds(), and checks its page and plot.
quick() {
	cubic-lab reproduce "$@" --quick --json --out "$BATS_TEST_TMPDIR/out" \
		>"$BATS_TEST_TMPDIR/result.json"
	grep -q '^Recorded on Linux' "$BATS_TEST_TMPDIR/out/$1.md"
	[[ $(head -c 4 "$BATS_TEST_TMPDIR/out/$1.png") == ?PNG ]]
}

# Prints a jq expression for the number in column $3 of the row of table $1 whose cc is $2.
cell() {
	echo "(.tables[$1].rows[] | select(.cc == \"$2\") | .[\"$3\"] | tonumber)"
}

# shellcheck disable=SC2016 # jq's variables
@test "field" {
	quick field --drawn 1 --flow cubic9438,preset=rfc9438 --flow reno --details
	# The small page is four round trips for any controller that starts as the RFCs say.
	holds '[.runs[] | select(.cell == "listed/small-page" and .cc != "bbr") | .wait_s | near(0.242; 0.03)] == [true, true, true]' \
		'[.summary[] | select(.of == "listed") | .cc] == ["cubic9438,preset=rfc9438", "reno", "cubic", "bbr"]' \
		'(.summary[] | select(.of == "listed" and .cc == "bbr") | .speed | log) as $speed |
			[.runs[] | select(.cell | startswith("listed")) | {cubic: 1, bbr: -1}[.cc] as $sign | select($sign) |
			$sign * (.wait_s | log)] | add / 2 - $speed | fabs < 0.001' \
		'all(.runs[]; .wait_s >= .least_wait_s)'
	[[ $(wc -l <"$BATS_TEST_TMPDIR/out/field-runs.csv") == 13 ]]
	grep -q '^listed,"cubic9438,preset=rfc9438",2,' "$BATS_TEST_TMPDIR/out/field-3.csv"
	[[ -s $BATS_TEST_TMPDIR/out/listed/small-page/reno/seed1/flows.csv ]]
}

@test "a run does not start from what the controller remembers of the one before" {
	# One worker makes the runs, with one profile.
	cubic-lab reproduce field --cells '*/return-visits' --cc cubic9438 --seeds 3 --jobs 1 \
		--details --out "$BATS_TEST_TMPDIR"
	# Later visits resume. The first would at 0.2 s, and cannot be over before 0.6 s.
	awk -F, '$NF == "resuming" { resumed[$1 < 0.6 ? "first" : "later"]++ }
		END { exit resumed["first"] || !resumed["later"] }' \
		"$BATS_TEST_TMPDIR"/listed/return-visits/cubic9438/seed?/flows.csv
}

@test "drawn cases follow from their seed, and are all valid" {
	run -0 cubic-lab reproduce field --drawn 1000 --draw 7 --cells 'drawn/*' --cc cubic --list
	[[ $(cut -f 3 <<<"$output" | sort -u | wc -l) == 1000 ]]
	[[ $(cubic-lab reproduce field --drawn 1 --draw 7 --cc cubic --list | tail -n 1) == "${lines[0]}" ]]
	[[ $(cubic-lab reproduce field --drawn 1 --draw 8 --cc cubic --list | tail -n 1 | cut -f 3) != "${lines[0]##*$'\t'}" ]]
}

@test "manners" {
	quick manners --cc 'cubic9438,cubic'
	holds '.summary[0].rate_ratio | . > 0.2 and . < 5' '.summary[2].rate_left_ratio > 0.3' \
		'.targets | length == 3'
}

@test "results that were kept in format 1 are read whole" {
	mkdir -p "$BATS_TEST_TMPDIR/out/runs"
	cp "$BATS_TEST_DIRNAME"/format-1/*.trace "$BATS_TEST_TMPDIR/out/runs"
	cubic-lab reproduce tuning --quick --cached --reuse --out "$BATS_TEST_TMPDIR/out" >"$BATS_TEST_TMPDIR/page"
	diff <(grep '^|' "$BATS_TEST_TMPDIR/page") <(grep '^|' "$BATS_TEST_DIRNAME/format-1/tuning.md")
}

@test "response" {
	quick response --vm --cc 'reno,c=0.4'
	holds "$(cell 0 c=0.4 measured) | near(12; 0.25)" "$(cell 0 reno measured) | near(12; 0.25)"
}

# Too short for a ratio near 1; this shows that neither flow starves.
@test "friendliness" {
	quick friendliness --vm
	holds '.tables[0].rows[0]["cubic9438 / reno"] | tonumber | . > 0.4 and . < 2.5' \
		'.tables | length == 2'
}

@test "synchronization" {
	quick synchronization --vm --cc cubic9438,lincubic
	holds "$(cell 0 cubic9438 'flows hit per episode') > 10" \
		'[.tables[1].rows[].curve] == ["lincubic"]'
}

@test "tuning, and a second call runs only what is missing" {
	quick tuning --cc 'beta=1'
	before=$(stat -c '%i %Y' "$BATS_TEST_TMPDIR"/out/runs/*)
	quick tuning --cc 'beta=1,beta=0.25'
	stat -c '%i %Y' "$BATS_TEST_TMPDIR"/out/runs/* | grep -qx "$before"
	holds "$(cell 0 beta=1 'drops, %') > $(cell 0 beta=0.25 'drops, %')"
}

@test "fairness" {
	quick fairness --cc cubic9438
	holds "$(cell 0 cubic9438 "Jain's index, second half") > 0.7" '.targets | length == 1'
}

@test "startup" {
	quick startup --cc fullpipe,cubic
	holds '[.runs[].cc] == ["fullpipe", "cubic"]' \
		'.runs[0].time_s / .runs[1].time_s - (.tables[0].rows[0]["fullpipe / cubic"] | tonumber) | fabs < 0.02'
}

@test "multipath" {
	quick multipath --vm --cc mpcubic
	holds "$(cell 0 mpcubic 'subflows / TCP') | . > 0.2 and . < 5" \
		"$(cell 1 mpcubic 'MPTCP / TCP') > 1.2"
}

@test "marking" {
	quick marking
	# 24 flows of one segment each would keep 22 ms in the queue.
	holds "$(cell 0 cubic9438 'queueing delay, ms') < 18" "$(cell 0 cubic 'queueing delay, ms') > 22" \
		"$(cell 0 cubic9438 utilization) > 0.9"
}

@test "every run of every full experiment is one that cubic-lab run accepts" {
	for name in field manners response friendliness synchronization tuning fairness startup multipath marking; do
		run -0 cubic-lab reproduce $name --list
		[[ ${lines[0]} == *$'\t'*$'\t--rate '*' --seed 1' ]]
	done
	[[ $(cubic-lab reproduce startup --list | cut -f 1 | sort -u | wc -l) == 48 ]]
}
