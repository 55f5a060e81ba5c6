#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# image.sh PROGRAM MACHINE VERSION ARCHIVE: writes an OCI image with that one file. Needs no root.
set -euo pipefail

program=$1 version=$3 archive=$4
declare -rA OCI_NAMES=([x86_64]=amd64 [aarch64]=arm64)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
image=(--image "$work/image:cubicctl:$version")

install -m 755 "$program" "$work/cubicctl"
umoci init --layout "$work/image"
umoci new "${image[@]}"
umoci insert "${image[@]}" --rootless --history.created_by 'make image' "$work/cubicctl" /cubicctl
umoci config "${image[@]}" --no-history --os linux --architecture "${OCI_NAMES[$2]-$2}" \
	--config.entrypoint /cubicctl --config.cmd --help \
	--config.label org.opencontainers.image.title=cubicctl \
	--config.label "org.opencontainers.image.version=$version"
umoci gc --layout "$work/image"
tar -cf "$archive" -C "$work/image" --owner 0 --group 0 --numeric-owner --mode a+rX \
	oci-layout index.json blobs
