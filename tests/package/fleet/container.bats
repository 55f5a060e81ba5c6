#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# The image under runc, as the DaemonSet's manifest says to run it.
# bats file_tags=guest-only

load ../../common
load ../observe

setup() {
	export SOCKETS=$BUILD/tests/loader/sockets
	MANIFEST=$BUILD/tests/package/daemonset.json
	cd "$BATS_TEST_TMPDIR" || return
	mkdir -p image config /run/cubicctl
	tar -xf "$BUILD/static/cubicctl-$(<"$ROOT/VERSION").oci.tar" -C image
	umoci unpack --image "image:cubicctl:$(<"$ROOT/VERSION")" bundle
	mv bundle/config.json image.json
	# The rule is for port 443, and the transfer's port is not ours to choose.
	jq -r '.[0].data["cubicctl.conf"] | sub("port = 443"; "to = 127.0.0.2")' "$MANIFEST" \
		>config/cubicctl.conf
	defer cubicctl stop --all
}

# Runs the pod's container called $1, as changed by the jq filter $2.
run_container() {
	jq --slurpfile manifest "$MANIFEST" --arg name "$1" --arg config_folder "$PWD/config" \
		"\$manifest[0][1].spec.template.spec as \$pod |
		(\$pod.initContainers[] | select(.name == \$name) | ${2-.}) as \$container |
		$(<"$BATS_TEST_DIRNAME/container.jq")" image.json >bundle/config.json
	runc run --bundle bundle "$(unique_name)" </dev/null
}

@test "the DaemonSet's containers load a profile and a rule for the host, with no privilege to spare" {
	local before generation

	same "$(find bundle/rootfs -mindepth 1)" bundle/rootfs/cubicctl
	same "$(jq -c '.[1].spec.template.spec | [(.initContainers[] | .name,
		.securityContext.capabilities), .hostPID, .hostNetwork, (.. | .privileged? // empty)]' \
		"$MANIFEST")" \
		"$(jq -nc '{drop: ["ALL"], add: ["SYS_ADMIN", "NET_ADMIN"]} as $set |
			["upgrade", $set, "load", $set, null, null]')"
	before=$(kernel_state)
	run -1 run_container load '.securityContext.capabilities.add = ["BPF", "PERFMON", "NET_ADMIN"]'
	[[ $output == *'run as root'* ]]
	run -1 run_container load '.securityContext.capabilities.add -= ["NET_ADMIN"]'
	[[ $output == *'run as root'* ]]
	run -0 run_container load '.args = ["assign", "reno", "--port", "80"] |
		del(.volumeMounts[] | select(.name == "cgroups"))'
	[[ $output == *'cover only this container'* ]]
	same "$(kernel_state)" "$before"

	run_container upgrade
	run_container load
	same "$(ADDRESS=127.0.0.2 algorithm) $(algorithm)" 'cubic9438 cubic'

	echo '# the next pod, with another file'
	generation=$(cubicctl status --json | jq '.[0].generation')
	sed -i 's/127.0.0.2/127.0.0.3/; 1a beta = 0.8' config/cubicctl.conf
	run_container upgrade
	run_container load
	same "$(cubicctl status --json | jq -c ".[0] | [.generation > $generation, .params.beta]")" \
		'[true,0.8]'
	same "$(ADDRESS=127.0.0.2 algorithm) $(ADDRESS=127.0.0.3 algorithm)" 'cubic cubic9438'

	run_container load '.args = ["stop", "--all"]'
	same "$(kernel_state)" "$before"
}
