#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# Rules and trials on services that know nothing of them.
# bats file_tags=untimed

load ../common
load rules
load ../loader/machine

setup() {
	cat >"$BATS_TEST_TMPDIR/nginx.conf" <<-EOF
		daemon off; user root; pid $BATS_TEST_TMPDIR/nginx.pid;
		events {}
		http { access_log off; server { listen 8080; listen [::]:8080; return 200 hello; } }
	EOF
	NGINX=(/usr/sbin/nginx -e stderr -c "$BATS_TEST_TMPDIR/nginx.conf")
}

# Starts nginx in the cgroup with path $1, and in a namespace of its own, which HERE then enters.
start_nginx() {
	HERE=(ip netns exec "$(new_netns)")
	cgroup_command "$1"
	spawn "${IN_CGROUP[@]}" "${HERE[@]}" "${NGINX[@]}"
}

# Fetches a page from host $1, and prints what `ss` says of nginx's end of the connection.
fetch() {
	# shellcheck disable=SC2016 # for the inner shell
	"${HERE[@]}" bash -c 'exec 5<>"/dev/tcp/$0/8080" &&
		printf "GET / HTTP/1.1\r\nHost: x\r\n\r\n" >&5 && read -r -t 30 -u 5 _ code _ &&
		((code == 200)) && ss -HtiO state established sport = 8080' "$1" 2>/dev/null
}

nginx_uses() {
	[[ $(wait_until fetch "$2") =~ [[:space:]]$1\  ]]
}

# bats test_tags=all-kernels
@test "nginx gets an algorithm by its unit, also after its cgroup is made again" {
	local unit=/system.slice/nginx.service top

	# In a guest the program is at the root, as it is in use.
	((${CUBIC_GUEST:-0})) || new_rules_cgroup
	top=${CUBIC_RULES_CGROUP-}
	defer remove_cgroup "$CGROUPS$top/system.slice"
	defer cubicctl unassign --unit nginx
	start_nginx "$top$unit"
	run ! nginx_uses reno 127.0.0.1
	cubicctl assign reno --unit nginx.service
	nginx_uses reno 127.0.0.1

	remove_cgroup "$CGROUPS$top/system.slice"
	start_nginx "$top$unit"
	nginx_uses reno ::1
	[[ $(cubicctl rules --json | jq '.[0].connections') == 2 ]]
	cubicctl unassign --unit nginx
	[[ ! $(attached_to "$top") ]]
}

@test "a rule follows a profile through an upgrade" {
	PROFILE=$(new_profile_name)
	cubicctl load --name "$PROFILE"
	new_rules_cgroup
	start_nginx "$CUBIC_RULES_CGROUP/web"
	cubicctl assign "$PROFILE" --cgroup "$CUBIC_RULES_CGROUP/web"
	cubicctl upgrade --name "$PROFILE"
	nginx_uses "$PROFILE" 127.0.0.1
	cubicctl status --name "$PROFILE" --json |
		jq -e '.[] | select(.state == "active").totals.flows_opened == 1'
}

# bats test_tags=guest-only,one-kernel
@test "under systemd a stopped unit gets a rule by its alias, and keeps it over restarts" {
	machine_start
	HERE=("${MACHINE[@]}")
	"${HERE[@]}" tee /etc/systemd/system/site.service <<-EOF
		[Unit]
		DefaultDependencies=no
		[Service]
		Slice=shop-front.slice
		ExecStart=${NGINX[*]}
	EOF
	printf '[Unit]\nDefaultDependencies=no\n[Socket]\nListenStream=8081\n' |
		"${HERE[@]}" tee /etc/systemd/system/site.socket
	"${HERE[@]}" ln -s site.service /etc/systemd/system/alias.service
	"${HERE[@]}" systemctl daemon-reload
	run -2 "${HERE[@]}" cubicctl assign reno --unit nosuch.service
	run -2 "${HERE[@]}" cubicctl assign reno --unit nosuch.slice
	"${HERE[@]}" cubicctl assign reno --unit alias
	"${HERE[@]}" systemctl start site
	nginx_uses reno 127.0.0.1
	"${HERE[@]}" systemctl restart site
	nginx_uses reno 127.0.0.1
	"${HERE[@]}" cubicctl unassign --unit site
	"${HERE[@]}" systemctl stop site
	"${HERE[@]}" systemctl start site.socket
	run -0 "${HERE[@]}" cubicctl assign reno --unit site
	[[ $output == *'socket-activated'*'--unit site.socket'* ]]
	# Fault 50: the listener is in the socket unit's cgroup.
	"${HERE[@]}" cubicctl assign reno --unit site.socket
	"${HERE[@]}" bash -c 'exec 5<>/dev/tcp/127.0.0.1/8081 && ss -HtiO sport = 8081' | grep -w reno
}

neighbours_samples() {
	local id

	id=$(bpftool -j cgroup show "$CGROUPS$CUBIC_RULES_CGROUP" | jq '.[0].id')
	id=$(bpftool -j prog show id "$id" | jq '.map_ids[0]')
	bpftool map dump id "$id" | jq '.[0].value[".bss"][0].rtt_samples'
}

trial_has_ended() {
	[[ $(cubicctl trial report --json | jq '[.arms[].connections] | add') == "$1" ]]
}

@test "a trial works beside another sockops program, and leaves it its callbacks" {
	new_rules_cgroup
	attach_sample neighbour neighbour multi
	cubicctl trial start cubic reno
	start_nginx "$CUBIC_RULES_CGROUP/web"
	nginx_uses "(cubic|reno)" 127.0.0.1
	wait_until trial_has_ended 1
	(($(neighbours_samples) > 0))
	cubicctl trial stop
	[[ $(attached_to "$CUBIC_RULES_CGROUP") == neighbour ]]
}

@test "a program that allows no other is named, and left alone" {
	new_rules_cgroup
	attach_sample neighbour neighbour
	run -1 cubicctl assign reno --port 80
	[[ $output == *'allows no other'* && $(attached_to "$CUBIC_RULES_CGROUP") == neighbour ]]
}

@test "rules of another map layout are not read, and can be removed" {
	new_rules_cgroup
	attach_sample neighbour cubic_rules multi
	run -1 cubicctl assign reno --port 80
	[[ $output == *'unknown map layout'* ]]
	run -1 cubicctl rules
	cubicctl unassign --all
	[[ ! $(attached_to "$CUBIC_RULES_CGROUP") ]]
}

@test "a trial's winner is in the metrics, and can be adopted" {
	new_rules_cgroup
	attach_sample layout1 cubic_rules multi
	start_nginx "$CUBIC_RULES_CGROUP/web"
	wait_until fetch 127.0.0.1
	cubicctl metrics | grep -E '^(# [A-Z]+ )?cubic_trial' | tee "$BATS_TEST_TMPDIR/metrics" |
		promtool check metrics
	grep -x 'cubic_trial_best{trial="old",arm="cubic"} 1' "$BATS_TEST_TMPDIR/metrics"
	grep -x 'cubic_trial_byte_speed_ratio{trial="old",arm="cubic",bound="estimate"} 2' "$BATS_TEST_TMPDIR/metrics"
	cubicctl trial stop --adopt best
	cubicctl rules --json | jq -e 'any(.algorithm == "cubic" and .selector.port == 7002)'
}
