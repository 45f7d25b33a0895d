#!/bin/sh
# Gathers all that PROGRAM needs at run time into FOLDER. It asks the dynamic linker, so that no
# path here depends on the CPU architecture. Usage: collect.sh PROGRAM FOLDER
set -eu
program=$1
image=$2

install -D -s "$program" "$image/usr/bin/sicp2mqtt"
install -D -m 644 LICENSE "$image/usr/share/doc/sicp2mqtt/copyright"
install -D -m 644 /etc/ssl/certs/ca-certificates.crt "$image/etc/ssl/certs/ca-certificates.crt"
cp -a /usr/share/zoneinfo "$image/usr/share/"
mkdir "$image/etc/sicp2mqtt"
echo 'hosts: files dns' >"$image/etc/nsswitch.conf"

for library in $(ldd "$program" | grep -o '/[^ ]*'); do
    install -D "$library" "$image$library"
    package=$(dpkg-query -S "*/$(basename "$library")" | head -n 1 | cut -d: -f1)
    install -D -m 644 "/usr/share/doc/$package/copyright" "$image/usr/share/doc/$package/copyright"
done
