# Alert rules for Prometheus. List this file under rule_files, and scrape /metrics as the job
# "sicp2mqtt". The bridge waits out whatever may pass by itself, so a problem needs no `for` here.
groups:
  - name: sicp2mqtt
    rules:
      - alert: DisplayBridgeDown
        expr: up{job="sicp2mqtt"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The bridge at {{ $labels.instance }} does not answer, so no problem is reported"

      - alert: DisplayCriticalProblem
        expr: sicp2mqtt_problem{kind=~"port_down|broker_down|no_answer|overheating"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ or $labels.name $labels.path }}: {{ $labels.kind }}"

      # This takes all other kinds, such as the bridge's storage_failed and clock_unset, with which
      # the displays go on working. It also takes the kinds that later releases add.
      - alert: DisplayProblem
        expr: sicp2mqtt_problem{kind!~"port_down|broker_down|no_answer|overheating"} == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ or $labels.name $labels.path }}: {{ $labels.kind }}"
