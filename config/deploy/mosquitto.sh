#!/bin/sh
# Starts Mosquitto on the settings in $1, with accounts from the environment.
set -eu
umask 077

: > passwords
mosquitto_passwd -b passwords bench-1 "$MQTT_BENCH_1_PASSWORD"
mosquitto_passwd -b passwords bench-2 "$MQTT_BENCH_2_PASSWORD"
mosquitto_passwd -b passwords reader "$MQTT_READER_PASSWORD"

# An account can speak only in its own name.
cat > rights <<END
pattern write gauge-station/%u/#
user reader
topic read gauge-station/#
END

exec mosquitto -c "$1"
