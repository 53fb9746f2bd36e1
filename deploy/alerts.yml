# Prometheus alert rules. Scrape every node of a controller under one job.
# Each node has every operator's figures, so the rules take the max over nodes, never the sum.
groups:
  - name: evenkeel-controller
    rules:
      - alert: EvenkeelControllerDown
        expr: absent(evenkeel_joined)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No controller node can be scraped.
          description: Topologies go on with their last routing, but a worker that restarts waits.

      - alert: EvenkeelJournalUnavailable
        expr: evenkeel_journal_up == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write to the journal's database."
          description: No key moves until it is back. `evenkeel status` gives the database's answer.

      - alert: EvenkeelNodeNotJoined
        expr: evenkeel_joined == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is in no cluster."
          description: It turns workers away. Its standard error says what it waits for.

      - alert: EvenkeelNodeMissing
        expr: max by (job) (evenkeel_cluster_expected_members - evenkeel_cluster_members and evenkeel_joined == 1) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The cluster lacks {{ $value }} of its nodes."
          description: The others serve, but a restart of all needs most seeds to be reachable. `evenkeel nodes` names those that are missing.

      - alert: EvenkeelOperatorsUnlisted
        expr: max by (job) (evenkeel_unlisted_operators) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Operators whose workers wait for a first coordinator: {{ $value }}."
          description: A new topology does not start until then. `evenkeel status` names the cause.

  - name: evenkeel-operators
    rules:
      - alert: EvenkeelOperatorStalled
        expr: max by (job, topology, operator) (evenkeel_stalled) == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The coordinator of {{ $labels.topology }}/{{ $labels.operator }} does not answer."
          description: Its workers are connected, but nothing is balanced. `evenkeel status` names the cause.

      - alert: EvenkeelOperatorSkewed
        expr: |
          max by (job, topology, operator) (evenkeel_imbalance > 1 + evenkeel_tolerance and evenkeel_stalled == 0)
          and max by (job, topology, operator) (evenkeel_task_busy_ratio) > 0.9
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.topology }}/{{ $labels.operator }} stays skewed, and its busiest task has no time to spare."
          description: "`evenkeel status` says why keys do not move, or which key is too hot to balance."

      - alert: EvenkeelTaskBacklog
        expr: max by (job, topology, operator) (evenkeel_task_backlog and ignoring (task) evenkeel_stalled == 0) > 1000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} tuples wait for one task of {{ $labels.topology }}/{{ $labels.operator }}."
          description: If the operator is balanced and its store keeps up, it needs more tasks.

      - alert: EvenkeelStoreLagging
        expr: max by (job, topology, operator) (evenkeel_task_store_lag_seconds and ignoring (task) evenkeel_stalled == 0) > 5
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The state store has not answered {{ $labels.topology }}/{{ $labels.operator }} for {{ $value | humanizeDuration }}."
          description: Tuples are not acked until it does. Storm's UI shows the error under the bolt.

      - alert: EvenkeelMigrationsAborting
        expr: max by (job, topology, operator) (increase(evenkeel_migrations_total{outcome="aborted"}[15m])) >= 3
        labels: {severity: warning}
        annotations:
          summary: "Migrations of {{ $labels.topology }}/{{ $labels.operator }} keep aborting."
          description: "`evenkeel history` gives each cause."

      - alert: EvenkeelLongPauses
        expr: histogram_quantile(0.9, max by (job, topology, operator, le) (rate(evenkeel_pause_seconds_bucket[15m]))) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Migrations of {{ $labels.topology }}/{{ $labels.operator }} pause their keys for over a second."
          description: A pause waits for the tasks, their store and the journal. See which of them is slow.
