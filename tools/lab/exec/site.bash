# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
# shellcheck shell=bash
# A web site for nginx to serve through `cubic-lab exec`: HTTP on port 80, TLS and HTTP/2 on 443.

# Makes the site in directory $1, with any directives $2, and prints the server's command.
make_site() {
	mkdir -p "$1/files"
	head -c 30000 /dev/zero >"$1/files/page"
	head -c 200000 /dev/zero >"$1/files/script"
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=lab \
		-keyout "$1/key.pem" -out "$1/cert.pem" 2>/dev/null || return
	cat >"$1/nginx.conf" <<-END
		user root;
		events {}
		http {
			access_log off;
			$(printf '%s_temp_path .; ' client_body proxy fastcgi uwsgi scgi)
			server {
				listen 80;
				listen 443 ssl http2;
				ssl_protocols TLSv1.3;
				ssl_certificate cert.pem;
				ssl_certificate_key key.pem;
				root files;
				${2:-}
			}
		}
	END
	echo "nginx -e stderr -p ${1@Q} -c nginx.conf -g \"pid \$\$.pid;\""
}
