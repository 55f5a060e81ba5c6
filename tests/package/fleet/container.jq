# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# Does the kubelet's part: makes the image's OCI config that of $container in $pod. What the manifest
# leaves out is as Kubernetes would have it, less its default capabilities.
($pod.volumes | map({key: .name, value: (.hostPath.path // $config_folder)}) | from_entries) as $sources
| $container.securityContext as $context
| .process.args = .process.args[:1] + $container.args
| .process.terminal = false
| .process.user = {uid: $context.runAsUser, gid: 0}
| .process.noNewPrivileges = ($context.allowPrivilegeEscalation == false)
| .process.capabilities = ($context.capabilities.add | map("CAP_" + .) |
	{bounding: ., effective: ., permitted: .})
| .root.readonly = $context.readOnlyRootFilesystem
| .linux.namespaces = (["mount", "pid", "network", "ipc", "uts", "cgroup"] | map({type: .}))
| .mounts |= map(select(.destination | IN($container.volumeMounts[].mountPath) | not))
| .mounts += [$container.volumeMounts[] | {
	type: "bind", source: $sources[.name], destination: .mountPath,
	options: ["rbind", "rprivate", if .readOnly then "ro" else "rw" end]
}]
