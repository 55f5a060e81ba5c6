# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# The cache of Debian kernels. A kernel's folder holds:
#   vmlinux   the uncompressed kernel, which boots seconds sooner under emulation
#   busybox   the static one, whose package would replace a machine's own if it were installed
#   modules/  what the guest sees as /lib/modules
#   early/    the modules needed to reach the root file system, named in loading order

# Raise this whenever the folder's contents change.
readonly CACHE_LAYOUT=2
readonly DOWNLOAD_LIMIT_S=1200

# Prints the metapackage that depends on the newest kernel of series $1.
metapackage() {
	case $1 in
	6.1) echo linux-image-amd64 ;;
	*) echo "linux-image-$1-amd64" ;;
	esac
}

# Downloads series $1 and busybox into the current directory. Further arguments go to apt.
download_package() {
	local series=$1 package
	shift
	package=$(LC_ALL=C apt-cache "$@" depends "$(metapackage "$series")" |
		sed -n "s/^ *Depends: \(linux-image-${series/./\\.}\..*\)/\1/p")
	[[ $package ]] && apt-get -q "$@" download "$package" busybox-static
}

# The machine's package lists may be absent or stale, and are not ours to refresh.
download_with_own_lists() {
	local own=(-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/apt")
	mkdir -p lists/partial apt
	apt-get -q "${own[@]}" update
	download_package "$1" "${own[@]}"
}

# Prints the unsigned integer of $3 bytes at offset $2 of file $1.
read_integer() {
	od -An -j "$2" -N "$3" -t "u$3" "$1"
}

# Writes the ELF kernel inside bzImage $1 to $2. The offsets are those of the x86 boot protocol.
extract_vmlinux() {
	local start length
	start=$((($(read_integer "$1" 0x1f1 1) + 1) * 512 + $(read_integer "$1" 0x248 4)))
	# The payload ends with its uncompressed size, which is no part of the stream.
	length=$(($(read_integer "$1" 0x24c 4) - 4))
	dd if="$1" of=payload bs=1M iflag=skip_bytes,count_bytes skip=$start count=$length status=none
	if (($(read_integer payload 0 1) == 0xfd)); then
		xz -dc <payload >"$2"
	else
		zstd -dc <payload >"$2"
	fi
}

# Keeps the networking modules and what the guest's devices need, uncompressed, in folder $2.
extract_modules() {
	local release=$1 target=$2 count=10 module
	local tree=lib/modules/$release
	local wanted='/kernel/(net|lib|crypto|drivers/virtio|fs/(9p|netfs|fscache|overlayfs))/'
	wanted+='|/(veth|tun|dummy|ifb|virtio_console)\.ko'

	find "$tree/kernel" -type f -regextype posix-extended ! -regex ".*($wanted).*" -delete
	find "$tree" -type d -empty -delete
	find "$tree" -name '*.ko.xz' -exec xz -d {} +
	depmod -b . "$release"

	mkdir "$target/early"
	modprobe -C /dev/null -d "$PWD" -S "$release" --show-depends \
		-a virtio_pci virtio_console 9pnet_virtio 9p overlay >order
	while read -r module; do
		cp "$module" "$target/early/$((count++))-${module##*/}"
	done < <(sed -n 's/^insmod \(.*\.ko\) *$/\1/p' order | awk '!seen[$0]++')
	mv lib/modules "$target/modules"
}

# Builds the folder of series $1 as ./kernel, using the current directory for scratch.
fetch_kernel() {
	local image
	download_package "$1" || download_with_own_lists "$1"
	dpkg-deb -x linux-image-*.deb .
	[[ -d lib/modules ]] || mv usr/lib lib
	image=$(echo boot/vmlinuz-*)
	mkdir kernel
	dpkg-deb -x busybox-static_*.deb busybox
	find busybox -type f -path '*/bin/busybox' -exec mv {} kernel/busybox \;
	extract_vmlinux "$image" kernel/vmlinux
	extract_modules "${image#boot/vmlinuz-}" kernel
}

# Sets kernel_dir to the folder of series $1, and fills it if this is its first use.
# $2 is a scratch directory.
ensure_kernel() {
	local cache=${CUBIC_GUEST_CACHE:-${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}/cubic-guest}
	local lock

	kernel_dir=$(realpath -m -- "$cache/linux-$1-v$CACHE_LAYOUT")
	[[ -d $kernel_dir ]] && return
	{ mkdir -p -- "$cache" && exec {lock}>"$kernel_dir.lock"; } 2>/dev/null ||
		fail "cannot write to $cache; set CUBIC_GUEST_CACHE to a directory of your own"
	supervise flock -w $((DOWNLOAD_LIMIT_S + 60)) "$lock" ||
		fail "another cubic-guest has held $kernel_dir.lock for too long"
	if [[ ! -d $kernel_dir ]]; then
		echo "cubic-guest: downloading Debian's Linux $1 into $cache (once)" >&2
		# Beside its final place, so that it appears there whole or not at all.
		staging=$kernel_dir.partial
		rm -rf "$staging"
		mkdir "$staging"
		supervise env -C "$staging" timeout -v -k 5 $DOWNLOAD_LIMIT_S bash -ec \
			"$(declare -f); fetch_kernel $1" >"$2/fetch.log" 2>&1 || {
			tail -n 5 "$2/fetch.log" >&2
			fail "cannot get Linux $1; apt needs the network, and Debian 12's main and security archives"
		}
		mv "$staging/kernel" "$kernel_dir"
		rm -rf "$staging"
		staging=
	fi
	exec {lock}>&-
}
