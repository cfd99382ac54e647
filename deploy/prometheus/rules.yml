# The rules about stages read when the monitor noticed a change, not `nop_stage`. So a restart, a stretch of
# `unknown` or the history of a first load sets off nothing, and a change found just after an outage still does.
groups:
  - name: nop-monitor-communities
    rules:
      - alert: CommunityStageChanged
        expr: time() - nop_transition_noticed_timestamp_seconds < 3600
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.network }} went from {{ $labels.from }} to {{ $labels.to }}"

      - alert: CommunityFell
        expr: |
          time() - (
              nop_transition_noticed_timestamp_seconds{to="dormant"}
            or nop_transition_noticed_timestamp_seconds{from="mature"}
            or nop_transition_noticed_timestamp_seconds{from="active", to="infancy"}
          ) < 3600
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} fell from {{ $labels.from }} to {{ $labels.to }}"

      - alert: CommunityRegrouped
        expr: time() - nop_shift_noticed_timestamp_seconds < 3600
        labels: {severity: info}
        annotations:
          summary: "The members of {{ $labels.network }} have regrouped"

      - alert: CommunityWarned
        expr: time() - nop_event_noticed_timestamp_seconds{kind=~"decline|core_loss|concentration"} < 3600
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} has a new {{ $labels.kind }} warning"

      - alert: CommunityRecovered
        expr: time() - nop_event_noticed_timestamp_seconds{kind="recovery"} < 3600
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.network }} is no longer in decline"

  - name: nop-monitor-health
    rules:
      - alert: MonitorDown
        expr: up{job="nop-monitor"} == 0 or absent(up{job="nop-monitor"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: nop-monitor does not answer

      - alert: MonitorDataStale
        expr: |
          nop_data_age_seconds > nop_window_seconds
          unless ignoring (stage) nop_stage{stage="dormant"} == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} has had no new interaction for a whole window"

      - alert: MonitorSourceBroken
        expr: nop_source_up == 0 unless nop_source_silent == 1 unless nop_source_loading == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The source of {{ $labels.network }} cannot be read"

      - alert: MonitorSourceSilent
        expr: nop_source_silent == 1
        labels: {severity: warning}
        annotations:
          summary: "The source of {{ $labels.network }} has gone quiet all at once"

      - alert: MonitorNotPolling
        expr: |
          nop_poll_interval_seconds
          unless time() - nop_source_last_success_timestamp_seconds < 3 * nop_poll_interval_seconds + 300
          unless nop_source_up == 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "No round of {{ $labels.network }} comes to an end"

      - alert: MonitorClockLeapt
        expr: min without (network) (nop_clock_trusted) == 0
        labels: {severity: warning}
        annotations:
          summary: The clock of nop-monitor has leapt

      - alert: MonitorStoreFailing
        expr: min without (network) (nop_store_up) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The store of nop-monitor is damaged or takes no writes

      - alert: MonitorAnalysisFailing
        expr: nop_analysis_up == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The analysis of {{ $labels.network }} fails"

      - alert: MonitorAlertsStuck
        expr: nop_outbox_age_seconds > 1800
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.receiver }} does not accept the alerts of {{ $labels.network }}"

      - alert: MonitorAlertsParked
        expr: nop_outbox_parked_alerts > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.receiver }} has refused an alert of {{ $labels.network }} for good"

      - alert: MonitorConfigRefused
        expr: min without (network) (nop_config_reload_success) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: nop-monitor refused its new config and runs on the old one
