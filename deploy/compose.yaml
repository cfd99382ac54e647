# NOP_LOGS=/path/to/logs NOP_READ_TOKEN=... GRAFANA_PASSWORD=... docker compose up
#
# All share one network, so the addresses on 127.0.0.1 in their configs hold here too. An idle container
# holds it, because a restart of its holder cuts the others off.
x-joined: &joined
  network_mode: service:network
  restart: unless-stopped

services:
  network:
    image: busybox:1.37
    command: [sleep, infinity]
    init: true
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    user: "65534"
    ports: ["127.0.0.1:21802:21802", "127.0.0.1:3000:3000"]

  monitor:
    <<: *joined
    build: {context: .., dockerfile: deploy/Dockerfile}
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    tmpfs: [/tmp]
    environment:
      NOP_READ_TOKEN: ${NOP_READ_TOKEN:?the password of the page}
    volumes:
      - ./monitor.yaml:/etc/nop-monitor/monitor.yaml:ro
      - ${NOP_LOGS:?the folder of logs to watch}:/logs:ro
      - monitor:/var/lib/nop-monitor

  prometheus:
    <<: *joined
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=10y
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  alertmanager:
    <<: *joined
    image: prom/alertmanager:v0.28.1
    volumes: ["./prometheus/alertmanager.yml:/etc/alertmanager/alertmanager.yml:ro"]

  grafana:
    <<: *joined
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?the password of Grafana's admin}
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

volumes:
  monitor:
  prometheus:
