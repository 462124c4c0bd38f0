global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: keydisc
    static_configs:
      - targets: ["keydisc:9360"] # 127.0.0.1:9360 for a server on the same machine
