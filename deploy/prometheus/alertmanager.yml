# News about communities goes to their leads, and faults of the monitor to its operators.
# Put your own receivers in place of the two webhooks.
route:
  receiver: operators
  group_by: [alertname, network]
  group_wait: 30s
  routes:
    - matchers: ['alertname =~ "Community.*"']
      receiver: leads

inhibit_rules:
  - source_matchers: ['alertname = "CommunityFell"']
    target_matchers: ['alertname = "CommunityStageChanged"']
    equal: [network, from, to]
  - source_matchers: ['alertname =~ "MonitorSource(Broken|Silent)"']
    target_matchers: ['alertname = "MonitorDataStale"']
    equal: [network]

receivers:
  - name: leads
    webhook_configs:
      - {url: "http://127.0.0.1:9000/leads", send_resolved: false}
  - name: operators
    webhook_configs:
      - {url: "http://127.0.0.1:9000/operators"}
