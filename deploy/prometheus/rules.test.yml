# promtool test rules rules.test.yml
rule_files: [rules.yml]

tests:
  - name: a rise is a change for an hour, and no fall
    interval: 1m
    input_series:
      - {series: 'nop_transition_noticed_timestamp_seconds{network="forum",from="active",to="mature"}', values: "_x10 600x90"}
    alert_rule_test:
      - {eval_time: 5m, alertname: CommunityStageChanged}
      - eval_time: 11m
        alertname: CommunityStageChanged
        exp_alerts:
          - exp_labels: {network: forum, from: active, to: mature, severity: info}
            exp_annotations: {summary: forum went from active to mature}
      - {eval_time: 11m, alertname: CommunityFell}
      - {eval_time: 75m, alertname: CommunityStageChanged}

  - name: falls are told from waking up
    interval: 1m
    input_series:
      - {series: 'nop_transition_noticed_timestamp_seconds{network="a",from="mature",to="dormant"}', values: "0x9"}
      - {series: 'nop_transition_noticed_timestamp_seconds{network="b",from="active",to="infancy"}', values: "0x9"}
      - {series: 'nop_transition_noticed_timestamp_seconds{network="c",from="dormant",to="infancy"}', values: "0x9"}
    alert_rule_test:
      - eval_time: 2m
        alertname: CommunityFell
        exp_alerts:
          - exp_labels: {network: a, from: mature, to: dormant, severity: warning}
            exp_annotations: {summary: a fell from mature to dormant}
          - exp_labels: {network: b, from: active, to: infancy, severity: warning}
            exp_annotations: {summary: b fell from active to infancy}

  - name: a shift is announced
    interval: 1m
    input_series:
      - {series: 'nop_shift_noticed_timestamp_seconds{network="forum",stage="mature"}', values: "0x9"}
    alert_rule_test:
      - eval_time: 2m
        alertname: CommunityRegrouped
        exp_alerts:
          - exp_labels: {network: forum, stage: mature, severity: info}
            exp_annotations: {summary: The members of forum have regrouped}

  - name: warnings and recoveries are announced, each as what it is
    interval: 1m
    input_series:
      - {series: 'nop_event_noticed_timestamp_seconds{network="a",kind="core_loss"}', values: "0x90"}
      - {series: 'nop_event_noticed_timestamp_seconds{network="b",kind="recovery"}', values: "0x90"}
      - {series: 'nop_event_noticed_timestamp_seconds{network="c",kind="source_up"}', values: "0x90"}
    alert_rule_test:
      - eval_time: 2m
        alertname: CommunityWarned
        exp_alerts:
          - exp_labels: {network: a, kind: core_loss, severity: warning}
            exp_annotations: {summary: a has a new core_loss warning}
      - eval_time: 2m
        alertname: CommunityRecovered
        exp_alerts:
          - exp_labels: {network: b, kind: recovery, severity: info}
            exp_annotations: {summary: b is no longer in decline}
      - {eval_time: 70m, alertname: CommunityWarned}

  - name: data is stale after a window, unless the community is known to be dormant
    interval: 1m
    input_series:
      - {series: 'nop_data_age_seconds{network="forum"}', values: "0+60x60"}
      - {series: 'nop_window_seconds{network="forum"}', values: "600x60"}
      - {series: 'nop_stage{network="forum",stage="dormant"}', values: "0x39 1x20"}
    alert_rule_test:
      - {eval_time: 20m, alertname: MonitorDataStale}
      - eval_time: 30m
        alertname: MonitorDataStale
        exp_alerts:
          - exp_labels: {network: forum, severity: warning}
            exp_annotations: {summary: forum has had no new interaction for a whole window}
      - {eval_time: 50m, alertname: MonitorDataStale}

  - name: a restart is no outage
    interval: 1m
    input_series:
      - {series: 'up{job="nop-monitor"}', values: "1 0 0 1x6 0x20"}
    alert_rule_test:
      - {eval_time: 2m, alertname: MonitorDown}
      - eval_time: 20m
        alertname: MonitorDown
        exp_alerts:
          - exp_labels: {job: nop-monitor, severity: critical}
            exp_annotations: {summary: nop-monitor does not answer}

  - name: lasting faults are reported
    interval: 1m
    input_series:
      - {series: 'nop_source_up{network="a"}', values: "0x30"}
      - {series: 'nop_source_up{network="loading"}', values: "0x30"}
      - {series: 'nop_source_loading{network="loading"}', values: "1x30"}
      - {series: 'nop_analysis_up{network="b"}', values: "0x30"}
      - {series: 'nop_outbox_age_seconds{network="a",receiver="leads"}', values: "0+120x30"}
      - {series: 'nop_config_reload_success{network="a"}', values: "0x30"}
      - {series: 'nop_config_reload_success{network="b"}', values: "0x30"}
    alert_rule_test:
      - {eval_time: 10m, alertname: MonitorSourceBroken}
      - eval_time: 20m
        alertname: MonitorSourceBroken
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: The source of a cannot be read}
      - eval_time: 20m
        alertname: MonitorAnalysisFailing
        exp_alerts:
          - exp_labels: {network: b, severity: warning}
            exp_annotations: {summary: The analysis of b fails}
      - eval_time: 20m
        alertname: MonitorAlertsStuck
        exp_alerts:
          - exp_labels: {network: a, receiver: leads, severity: warning}
            exp_annotations: {summary: leads does not accept the alerts of a}
      - eval_time: 20m
        alertname: MonitorConfigRefused
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: nop-monitor refused its new config and runs on the old one}

  - name: rounds that stop are reported, though every other signal is good
    interval: 1m
    input_series:
      - {series: 'nop_poll_interval_seconds{network="stopped"}', values: "60x60"}
      - {series: 'nop_source_last_success_timestamp_seconds{network="stopped"}', values: "0+60x10 600x49"}
      - {series: 'nop_source_up{network="stopped"}', values: "1x60"}
      - {series: 'nop_poll_interval_seconds{network="daily"}', values: "86400x60"}
      - {series: 'nop_source_last_success_timestamp_seconds{network="daily"}', values: "0x60"}
      - {series: 'nop_poll_interval_seconds{network="broken"}', values: "60x60"}
      - {series: 'nop_source_up{network="broken"}', values: "0x60"}
    alert_rule_test:
      - {eval_time: 40m, alertname: MonitorNotPolling}
      - eval_time: 55m
        alertname: MonitorNotPolling
        exp_alerts:
          - exp_labels: {network: stopped, severity: warning}
            exp_annotations: {summary: No round of stopped comes to an end}

  - name: doubts, damage and parked alerts are reported
    interval: 1m
    input_series:
      - {series: 'nop_source_up{network="a"}', values: "0x30"}
      - {series: 'nop_source_silent{network="a"}', values: "1x30"}
      - {series: 'nop_clock_trusted{network="a"}', values: "0x30"}
      - {series: 'nop_store_up{network="a"}', values: "0x30"}
      - {series: 'nop_outbox_parked_alerts{network="a",receiver="leads"}', values: "1x30"}
    alert_rule_test:
      - {eval_time: 20m, alertname: MonitorSourceBroken}
      - eval_time: 20m
        alertname: MonitorSourceSilent
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: The source of a has gone quiet all at once}
      - eval_time: 20m
        alertname: MonitorClockLeapt
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The clock of nop-monitor has leapt}
      - eval_time: 20m
        alertname: MonitorStoreFailing
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: The store of nop-monitor is damaged or takes no writes}
      - eval_time: 20m
        alertname: MonitorAlertsParked
        exp_alerts:
          - exp_labels: {network: a, receiver: leads, severity: warning}
            exp_annotations: {summary: leads has refused an alert of a for good}
