apiVersion: 1
providers:
  - name: keydisc
    type: file
    options:
      path: /etc/grafana/dashboards
