# For `promtool test rules`: which alerts fire after 20 minutes of each condition.
rule_files: [../../../../../deploy/alerts.yml]
tests:
  - name: skew that holds nothing up wakes nobody
    interval: 1m
    input_series:
      - {series: 'evenkeel_joined{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_journal_up{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_cluster_members{job="e",instance="a"}', values: 3x20}
      - {series: 'evenkeel_cluster_expected_members{job="e",instance="a"}', values: 3x20}
      - {series: 'evenkeel_unlisted_operators{job="e",instance="a"}', values: 0x20}
      - {series: 'evenkeel_stalled{job="e",topology="t",operator="o",instance="a"}', values: 0x20}
      - {series: 'evenkeel_imbalance{job="e",topology="t",operator="o",instance="a"}', values: 1.5x20}
      - {series: 'evenkeel_tolerance{job="e",topology="t",operator="o",instance="a"}', values: 0.08x20}
      - {series: 'evenkeel_task_busy_ratio{job="e",topology="t",operator="o",instance="a",task="0"}', values: 0.4x20}
      - {series: 'evenkeel_task_backlog{job="e",topology="t",operator="o",instance="a",task="0"}', values: 10x20}
      - {series: 'evenkeel_task_store_lag_seconds{job="e",topology="t",operator="o",instance="a",task="0"}', values: 0.02x20}
      - {series: 'evenkeel_migrations_total{job="e",topology="t",operator="o",instance="a",outcome="aborted"}', values: 0+0x20}
      - {series: 'evenkeel_pause_seconds_bucket{job="e",topology="t",operator="o",instance="a",le="1.0"}', values: 0+2x20}
      - {series: 'evenkeel_pause_seconds_bucket{job="e",topology="t",operator="o",instance="a",le="2.5"}', values: 0+2x20}
      - {series: 'evenkeel_pause_seconds_bucket{job="e",topology="t",operator="o",instance="a",le="+Inf"}', values: 0+2x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: []

  - name: an outage of the journal raises nothing on the old figures
    interval: 1m
    input_series:
      - {series: 'evenkeel_joined{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_journal_up{job="e",instance="a"}', values: 0x20}
      - {series: 'evenkeel_cluster_members{job="e",instance="a"}', values: 3x20}
      - {series: 'evenkeel_cluster_expected_members{job="e",instance="a"}', values: 3x20}
      - {series: 'evenkeel_unlisted_operators{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_stalled{job="e",topology="t",operator="o",instance="a"}', values: 1x20}
      - {series: 'evenkeel_imbalance{job="e",topology="t",operator="o",instance="a"}', values: 1.5x20}
      - {series: 'evenkeel_tolerance{job="e",topology="t",operator="o",instance="a"}', values: 0.08x20}
      - {series: 'evenkeel_task_busy_ratio{job="e",topology="t",operator="o",instance="a",task="0"}', values: 1x20}
      - {series: 'evenkeel_task_backlog{job="e",topology="t",operator="o",instance="a",task="0"}', values: 5000x20}
      - {series: 'evenkeel_task_store_lag_seconds{job="e",topology="t",operator="o",instance="a",task="0"}', values: 9x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EvenkeelJournalUnavailable"}', value: 1}
          - {labels: '{alertname="EvenkeelOperatorStalled"}', value: 1}
          - {labels: '{alertname="EvenkeelOperatorsUnlisted"}', value: 1}

  - name: an operator in trouble, on two nodes of three
    interval: 1m
    input_series:
      - {series: 'evenkeel_joined{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_journal_up{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_cluster_members{job="e",instance="a"}', values: 2x20}
      - {series: 'evenkeel_cluster_expected_members{job="e",instance="a"}', values: 3x20}
      - {series: 'evenkeel_unlisted_operators{job="e",instance="a"}', values: 0x20}
      - {series: 'evenkeel_stalled{job="e",topology="t",operator="o",instance="a"}', values: 0x20}
      - {series: 'evenkeel_imbalance{job="e",topology="t",operator="o",instance="a"}', values: 1.5x20}
      - {series: 'evenkeel_tolerance{job="e",topology="t",operator="o",instance="a"}', values: 0.08x20}
      - {series: 'evenkeel_task_busy_ratio{job="e",topology="t",operator="o",instance="a",task="0"}', values: 1x20}
      - {series: 'evenkeel_task_backlog{job="e",topology="t",operator="o",instance="a",task="0"}', values: 5000x20}
      - {series: 'evenkeel_task_store_lag_seconds{job="e",topology="t",operator="o",instance="a",task="0"}', values: 9x20}
      - {series: 'evenkeel_migrations_total{job="e",topology="t",operator="o",instance="a",outcome="aborted"}', values: 0+1x20}
      - {series: 'evenkeel_pause_seconds_bucket{job="e",topology="t",operator="o",instance="a",le="1.0"}', values: 0+1x20}
      - {series: 'evenkeel_pause_seconds_bucket{job="e",topology="t",operator="o",instance="a",le="2.5"}', values: 0+2x20}
      - {series: 'evenkeel_pause_seconds_bucket{job="e",topology="t",operator="o",instance="a",le="+Inf"}', values: 0+2x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EvenkeelNodeMissing"}', value: 1}
          - {labels: '{alertname="EvenkeelOperatorSkewed"}', value: 1}
          - {labels: '{alertname="EvenkeelTaskBacklog"}', value: 1}
          - {labels: '{alertname="EvenkeelStoreLagging"}', value: 1}
          - {labels: '{alertname="EvenkeelMigrationsAborting"}', value: 1}
          - {labels: '{alertname="EvenkeelLongPauses"}', value: 1}

  - name: a node outside the cluster does not speak for it
    interval: 1m
    input_series:
      - {series: 'evenkeel_joined{job="e",instance="a"}', values: 0x20}
      - {series: 'evenkeel_journal_up{job="e",instance="a"}', values: 1x20}
      - {series: 'evenkeel_cluster_members{job="e",instance="a"}', values: 0x20}
      - {series: 'evenkeel_cluster_expected_members{job="e",instance="a"}', values: 3x20}
      - {series: 'evenkeel_unlisted_operators{job="e",instance="a"}', values: 0x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EvenkeelNodeNotJoined"}', value: 1}

  - name: no node answers
    interval: 1m
    input_series:
      - {series: 'up{job="e",instance="a"}', values: 0x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EvenkeelControllerDown"}', value: 1}
