# From the project's root: docker build -f docker/Dockerfile -t sicp2mqtt .
# Home Assistant's Supervisor builds the app from this file too, through the symbolic link in the
# root. Supervisor names no build target, but it sets BUILD_ARCH. So the last line picks the stage
# image-app if BUILD_ARCH is set, and the stage image if it is not.
ARG BUILD_ARCH

FROM debian:bookworm-slim AS build
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        gcc libc6-dev make cmake pkg-config libevent-dev libserialport-dev libpaho-mqtt-dev \
        libcjson-dev libyaml-dev libsqlite3-dev ca-certificates tzdata
COPY . /src
WORKDIR /src
RUN cmake -S . -B /build && cmake --build /build --parallel "$(nproc)" \
    && sh docker/collect.sh /build/sicp2mqtt /image && mkdir -p /writable/sicp2mqtt

# The image has only the program, its libraries, time zones and CA certificates, and no shell.
FROM scratch AS image
COPY --from=build /image /
# The bridge keeps its configuration and its database in /var/lib/sicp2mqtt. A new volume there
# gets this owner.
COPY --from=build --chown=10001:20 /writable /var/lib
# 20 is dialout, the group of serial ports on Debian and Ubuntu.
USER 10001:20
ENV PATH=/usr/bin \
    SSL_CERT_FILE=/etc/ssl/certs/ca-certificates.crt \
    SICP2MQTT_HTTP_LISTEN=127.0.0.1:9464
HEALTHCHECK --interval=30s --timeout=10s --start-period=15s CMD ["sicp2mqtt", "health"]
ENTRYPOINT ["sicp2mqtt"]
CMD ["run"]

FROM image AS image-app
# Supervisor gives an app a folder that only root can write, and no group for the serial ports.
USER 0:0
# Supervisor's watchdog restarts an unhealthy app. A restart would not fix a broker, a port or a bad
# configuration, so this checks only that the bridge answers.
HEALTHCHECK --interval=30s --timeout=10s --start-period=15s \
    CMD ["sicp2mqtt", "health", "--alive", "--config", "/dev/null"]

FROM image${BUILD_ARCH:+-app}
