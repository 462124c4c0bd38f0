# keydisc with Prometheus and Grafana. Only SSH is open to other machines.
name: keydisc

services:
  keydisc:
    build:
      context: ..
      dockerfile: deploy/Containerfile
    ports: ["2222:2222"]
    environment:
      TZ: ${TZ:-UTC} # where the statistics' days begin
    volumes: ["data:/data"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 20s
    restart: unless-stopped

  prometheus:
    image: docker.io/prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    restart: unless-stopped

  grafana:
    image: docker.io/grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose a password for the Grafana user admin}
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/keydisc.yml:ro
      - ./grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/keydisc.yml:ro
      - ./grafana/keydisc.json:/etc/grafana/dashboards/keydisc.json:ro
      - grafana:/var/lib/grafana
    restart: unless-stopped

volumes:
  data:
  prometheus:
  grafana:
