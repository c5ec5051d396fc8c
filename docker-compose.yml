# A small plant: PostgreSQL, Mosquitto, QA's service and two simulated benches.
# docs/containers.md says how to start it, and what has been tried.
name: gauge-station

x-confined: &confined
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging: {driver: local}

x-program: &program
  <<: *confined
  build: .
  user: "10001:10001"
  tmpfs: [/tmp]

x-often: &often
  interval: 5s
  timeout: 5s
  retries: 5
  start_period: 60s

x-station: &station
  <<: *program
  command: [gauge-station, run, --config, /etc/gauge-station/station.toml]
  stop_grace_period: 30s
  healthcheck:
    <<: *often
    test:
      - CMD
      - python
      - -c
      - |
        import http.client
        web = http.client.HTTPConnection(*"127.0.0.1:8080".split(":"))
        web.request("GET", "/api/v1/health")
        raise SystemExit(web.getresponse().status != 200)

# A simulator listens on loopback only. Its bench joins its network, so it publishes the pages.
x-simulator: &simulator
  <<: *program
  command: [gauge-station, simulate, --frame-port, "5020", --indicator-port, "5021"]
  stdin_open: true
  healthcheck:
    <<: *often
    test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 5020)).close()"]

x-accounts: &accounts
  GAUGE_ADMIN_PASSWORD: ${GAUGE_ADMIN_PASSWORD:?put it in .env}
  GAUGE_QA_PASSWORD: ${GAUGE_QA_PASSWORD:-}
  GAUGE_OPERATOR_PASSWORD: ${GAUGE_OPERATOR_PASSWORD:-}

x-database: &database
  DATABASE_PASSWORD: ${DATABASE_PASSWORD:?put it in .env}

x-bench-1: &bench-1
  PLANT_TOKEN: ${BENCH_1_TOKEN:?put it in .env}
  STATION: bench-1
  MQTT_PASSWORD: ${MQTT_BENCH_1_PASSWORD:?put it in .env}

x-bench-2: &bench-2
  PLANT_TOKEN: ${BENCH_2_TOKEN:?put it in .env}
  STATION: bench-2
  MQTT_PASSWORD: ${MQTT_BENCH_2_PASSWORD:?put it in .env}

services:
  postgres:
    <<: *confined
    image: postgres:17-bookworm
    user: postgres
    environment:
      <<: *database
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env}
    tmpfs: [/tmp, "/var/run/postgresql:mode=1777"]
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./config/deploy/postgres.sql:/docker-entrypoint-initdb.d/plant.sql:ro
    healthcheck:
      <<: *often
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, gauge, -d, plant]

  mosquitto:
    <<: *confined
    image: eclipse-mosquitto:2.0
    user: "1883:1883"
    working_dir: /mosquitto/data
    command: [sh, /mosquitto/start.sh, /mosquitto/config/mosquitto.conf]
    environment:
      MQTT_BENCH_1_PASSWORD: ${MQTT_BENCH_1_PASSWORD:?put it in .env}
      MQTT_BENCH_2_PASSWORD: ${MQTT_BENCH_2_PASSWORD:?put it in .env}
      MQTT_READER_PASSWORD: ${MQTT_READER_PASSWORD:?put it in .env}
    ports: ["127.0.0.1:1883:1883"]
    volumes:
      - mosquitto:/mosquitto/data
      - ./config/deploy/mosquitto.sh:/mosquitto/start.sh:ro
      - ./config/deploy/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
    healthcheck:
      <<: *often
      test:
        - CMD-SHELL
        - mosquitto_sub -h 127.0.0.1 -p 1883 -u reader -P "$$MQTT_READER_PASSWORD" -t gauge-station/health -E

  plant-setup:
    <<: *program
    restart: "no"
    command:
      [gauge-station, prepare, --examples, --tls, plant, --bench, bench-1, --bench, bench-2,
       --config, /etc/gauge-station/station.toml]
    environment:
      <<: [*database, *accounts]
      GAUGE_BENCH_1_TOKEN: ${BENCH_1_TOKEN:?put it in .env}
      GAUGE_BENCH_2_TOKEN: ${BENCH_2_TOKEN:?put it in .env}
    volumes: &plant-volumes
      - plant:/data
      - certificate:/certificate
      - ./config/deploy/plant.toml:/etc/gauge-station/station.toml:ro
    depends_on:
      postgres: {condition: service_healthy}

  plant:
    <<: *station
    environment: *database
    volumes: *plant-volumes
    ports: ["127.0.0.1:8090:8080"]
    healthcheck:
      <<: *often
      test:
        - CMD
        - python
        - -c
        - |
          import http.client, ssl
          trust = ssl.create_default_context(cafile="/certificate/plant.crt")
          web = http.client.HTTPSConnection(*"127.0.0.1:8080".split(":"), context=trust)
          web.request("GET", "/api/v1/health")
          raise SystemExit(web.getresponse().status != 200)
    depends_on:
      plant-setup: {condition: service_completed_successfully}

  # A bench takes its set-up from the plant. Once it has, it measures without plant or broker.
  simulator-1:
    <<: *simulator
    ports: ["127.0.0.1:8091:8080"]

  bench-1:
    <<: *station
    environment: *bench-1
    volumes:
      - bench-1:/data
      - certificate:/certificate:ro
      - ./config/deploy/bench.toml:/etc/gauge-station/station.toml:ro
    network_mode: service:simulator-1
    depends_on:
      simulator-1: {condition: service_healthy, restart: true}
      plant-setup: {condition: service_completed_successfully}

  simulator-2:
    <<: *simulator
    ports: ["127.0.0.1:8092:8080"]

  bench-2:
    <<: *station
    environment: *bench-2
    volumes:
      - bench-2:/data
      - certificate:/certificate:ro
      - ./config/deploy/bench.toml:/etc/gauge-station/station.toml:ro
    network_mode: service:simulator-2
    depends_on:
      simulator-2: {condition: service_healthy, restart: true}
      plant-setup: {condition: service_completed_successfully}

volumes:
  postgres:
  mosquitto:
  plant:
  certificate:
  bench-1:
  bench-2:
