# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# The jobs of tests/run: starting them, and adding up their TAP output.

passed=0 total_cpu_s=0 failures=() logs='' signalled=''
declare -A label_of=() log_of=() started_s_of=()

# Starts job $1, a command that prints TAP and ends on SIGINT, with a limit of $2 seconds.
start() {
	local label=$1 limit_s=$2 log
	shift 2

	log=$(mktemp -p "$logs")
	# shellcheck disable=SC2016 # for that shell, which outlives a signal to report the processor time
	timeout -v -s INT -k 30 "$limit_s" bash -c \
		'trap : INT; "$@"; status=$?; times >"$0"; exit $status' "$log.times" "$@" </dev/null >"$log" 2>&1 &
	label_of[$!]=$label log_of[$!]=$log started_s_of[$!]=$SECONDS
}

# Adds the results of job $1 with log $2 and exit status $3. A skipped test has failed.
tally() {
	local line planned=0 seen=0 failed_before=${#failures[@]}

	while IFS= read -r line; do
		if [[ $line =~ ^1\.\.([0-9]+)$ ]]; then
			planned=$((planned + BASH_REMATCH[1]))
		elif [[ $line == 'not ok '* || ${line,,} == 'ok '*'# skip'* ]]; then
			failures+=("$1: $line") seen=$((seen + 1))
		elif [[ $line == 'ok '* ]]; then
			passed=$((passed + 1)) seen=$((seen + 1))
		fi
	done <"$2"
	if ((${#failures[@]} == failed_before && ($3 || seen != planned))); then
		failures+=("$1: exit status $3 after $seen of $planned tests")
	fi
}

# Prints the processor seconds in file $1, which holds the output of `times`.
cpu_seconds() {
	[[ -f $1 ]] || { echo 0 && return; }
	awk -F '[ms ]+' '{ sum += 60 * ($1 + $3) + $2 + $4 } END { printf "%.0f\n", sum }' "$1"
}

# Reports a job that has ended, or else waits a moment.
collect() {
	local pid cpu_s verdict=ok status=0 passed_before=$passed failed_before=${#failures[@]}

	[[ ! $signalled ]] || exit 130
	# `wait -n` does not know a job that ended before the call.
	for pid in "${!label_of[@]}" ''; do
		[[ -d /proc/$pid ]] || break
	done
	if [[ ! $pid ]]; then
		sleep 0.2
		return
	fi
	wait "$pid" || status=$?
	tally "${label_of[$pid]}" "${log_of[$pid]}" $status
	cpu_s=$(cpu_seconds "${log_of[$pid]}.times")
	total_cpu_s=$((total_cpu_s + cpu_s))
	((${#failures[@]} == failed_before)) || verdict=FAIL
	printf '%-5s %-40s %4d passed %4d s %4d s of processor\n' $verdict "${label_of[$pid]}" \
		$((passed - passed_before)) $((SECONDS - started_s_of[$pid])) "$cpu_s"
	[[ $verdict == ok ]] || sed 's/^/      /' "${log_of[$pid]}"
	unset "label_of[$pid]"
}

# Lets the running tests clean up.
stop_jobs() {
	trap '' INT TERM HUP
	((${#label_of[@]} == 0)) || kill -INT "${!label_of[@]}" 2>/dev/null || true
	wait
	rm -rf "$logs"
}
