# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# A web site for nginx to serve through `cubic-lab exec`, on port 80.

# Makes the site in directory $1, with any directives $2, and prints the server's command.
make_site() {
	mkdir -p "$1/files"
	head -c 30000 /dev/zero >"$1/files/page"
	head -c 200000 /dev/zero >"$1/files/script"
	cat >"$1/nginx.conf" <<-END
		user root;
		events {}
		http {
			access_log off;
			$(printf '%s_temp_path .; ' client_body proxy fastcgi uwsgi scgi)
			server {
				listen 80;
				root files;
				${2:-}
			}
		}
	END
	echo "nginx -e stderr -p ${1@Q} -c nginx.conf -g \"pid \$\$.pid;\""
}
