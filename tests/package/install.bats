#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# Installing, always under a private root, and what is installed besides the programs.

load ../loader/helpers

# carries_traffic PROGRAM
carries_traffic() {
	inside "$1" load --name "$P" --default
	new_flows_are_current
	"$1" unload --name "$P"
	default_is reno
}

# Position-independent, bound at once, and with the stack's and the C library's checks.
is_hardened() {
	local elf sign

	elf=$(readelf --wide --segments --dynamic --dyn-syms "$1")
	for sign in PIE BIND_NOW GNU_RELRO __stack_chk_fail printf_chk; do
		[[ $elf == *"$sign"* ]] || same "$1" "a program with $sign"
	done
}

private_dpkg() {
	dpkg --root="$TMP/root" --log=/dev/null --force-depends --force-script-chrootless "$@"
}

@test "the Debian packages install, change nothing, carry traffic and purge" {
	make -sC "$ROOT" deb DEB_DIR="$TMP"
	[[ $(dpkg-deb -f "$TMP"/cubicctl_*.deb Depends) == *libbpf1*libinih1* ]]
	[[ $(dpkg-deb -f "$TMP"/cubic-ui_*.deb Depends) == *libjs-chart.js* ]]
	mkdir -p "$TMP/root/var/lib/dpkg"
	private_dpkg --install "$TMP"/*.deb
	[[ ! -e $TMP/root/etc/systemd ]]
	"$ROOT/.ci/links" "$TMP"/root/usr/share/doc/*/*.md
	for program in sbin/cubicctl sbin/cubic-ui bin/cubic-lab; do
		is_hardened "$TMP/root/usr/$program"
	done
	run -0 "$TMP/root/usr/sbin/cubicctl" check --config "$TMP/root/etc/cubicctl.conf"
	[[ $output == '[cubic9438]'* && $output != *default* ]]
	carries_traffic "$TMP/root/usr/sbin/cubicctl"
	for program in sbin/cubic-ui bin/cubic-lab bin/cubic-guest; do
		"$TMP/root/usr/$program" --help
	done

	private_dpkg --purge cubicctl cubic-ui cubic-lab
	same "$(find "$TMP/root" -type f ! -path '*/var/lib/dpkg/*')" ''
}

@test "installed from a clone that is then deleted, it carries traffic" {
	printf '[safe]\ndirectory = *\n' >"$TMP/gitconfig"
	GIT_CONFIG_GLOBAL=$TMP/gitconfig git clone -q --depth 1 "file://$ROOT" "$TMP/clone"
	make -sC "$TMP/clone" install-cubicctl PREFIX="$TMP/prefix" CFLAGS=-O0
	rm -rf "$TMP/clone"
	carries_traffic "$TMP/prefix/sbin/cubicctl"

	# It checks that each command of the unit exists, too.
	run -0 systemd-analyze verify --man=no --recursive-errors=no \
		"$TMP/prefix/lib/systemd/system/cubicctl.service"
	[[ $output != *cubicctl* ]]
}

@test "uninstall removes every file that install put under DESTDIR" {
	make -sC "$ROOT" install DESTDIR="$TMP/a stage" PREFIX=/opt/x
	cd "$TMP/a stage/opt/x"
	ls sbin/{cubicctl,cubic-ui} bin/cubic-{lab,guest} lib/cubicctl/cubic{,_7_1}.bpf.o \
		share/bash-completion/completions/cubicctl share/man/man8/cubicctl.8 \
		share/man/man5/cubicctl.conf.5
	"$ROOT/.ci/links" share/doc/*/*.md
	grep -x 'ExecStart=/opt/x/sbin/cubicctl .*' lib/systemd/system/cubicctl.service
	make -sC "$ROOT" uninstall DESTDIR="$TMP/a stage" PREFIX=/opt/x
	same "$(find "$TMP/a stage" -type f -o -name 'cubic*')" ''
}
