package io.evenkeel.controller.internal.http;

import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.Controller;
import io.evenkeel.controller.internal.cluster.Controller.Listed;
import io.evenkeel.controller.internal.cluster.JournalProbe;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.TermTotals;
import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The figures for Prometheus. A scrape sets those that exist, and removes all others. */
final class PrometheusMetrics {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final ClusterMembership membership;
  private final JournalProbe journal;
  private final WorkerLinks links;
  private final DurationHistograms pauses =
      new DurationHistograms("evenkeel_pause_seconds", "How long a migration's keys were paused");
  private final DurationHistograms migrations =
      new DurationHistograms(
          "evenkeel_migration_seconds", "How long a migration took, with its copy");
  private Map<Name, Cell> cells = new HashMap<>();
  private Map<Name, Cell> earlier = new HashMap<>();

  private record Name(String name, Tags tags) {}

  private final class Cell {
    final Meter meter;
    double value;

    Cell(Name name, String help, boolean counter) {
      String full = "evenkeel." + name.name();
      meter =
          counter
              ? FunctionCounter.builder(full, this, cell -> cell.value)
                  .description(help)
                  .tags(name.tags())
                  .register(registry)
              : Gauge.builder(full, this, cell -> cell.value)
                  .description(help)
                  .tags(name.tags())
                  .register(registry);
    }
  }

  PrometheusMetrics(ClusterMembership membership, JournalProbe journal, WorkerLinks links) {
    this.membership = membership;
    this.journal = journal;
    this.links = links;
    new JvmMemoryMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    registry.getPrometheusRegistry().register(pauses);
    registry.getPrometheusRegistry().register(migrations);
  }

  synchronized String scrape(Controller.Operators known) {
    pauses.clear();
    migrations.clear();
    earlier = cells;
    cells = new HashMap<>();
    describeNode();
    gauge(
        "unlisted.operators",
        "Operators whose workers wait for a first coordinator",
        Tags.empty(),
        known.unlisted());
    known.operators().forEach(this::describe);
    earlier.values().forEach(gone -> registry.remove(gone.meter));
    earlier.clear();
    return registry.scrape();
  }

  private void describeNode() {
    Tags none = Tags.empty();
    gauge("joined", "1 while this node is in a cluster", none, membership.up() ? 1 : 0);
    gauge("cluster.members", "Nodes that are up", none, (double) membership.size());
    gauge(
        "cluster.expected.members",
        "Nodes that should be up",
        none,
        (double) membership.expected());
    gauge(
        "journal.up",
        "1 while this node can write to the journal",
        none,
        journal.problem().isEmpty() ? 1 : 0);
    gauge("journal.probe.seconds", "How long its last answer took", none, journal.answerSeconds());
    counter("journal.outages", "Times that it became unavailable", none, journal.outages());
    gauge("links", "Workers connected to this node", none, links.count());
    counter("link.frames", "Frames from those workers", none, links.framesReceived());
  }

  private void describe(Listed listed) {
    OperatorStatus status = listed.status();
    Tags tags = Tags.of("topology", status.id().topology(), "operator", status.id().operator());
    gauge("connected", "1 while its workers are heard", tags, listed.running() ? 1 : 0);
    gauge(
        "stalled", "1 while they are, but its coordinator is not", tags, listed.stalled() ? 1 : 0);
    gauge(
        "figures.age.seconds",
        "Since its coordinator's last word",
        tags,
        (double) listed.ageMillis() / 1e3);
    counter("migrations", "Migrations ended", tags.and("outcome", "committed"), status.commits());
    counter("migrations", "Migrations ended", tags.and("outcome", "aborted"), status.aborts());
    counter("moved.keys", "Keys migrated", tags, status.movedKeys());
    counter("moved.bytes", "State migrated", tags, status.movedBytes());
    TermTotals totals = status.totals();
    if (totals != null) {
      counter("tuples", "Tuples applied", tags, totals.tuples());
      pauses.put(status.id(), totals.pauses());
      migrations.put(status.id(), totals.migrations());
    }
    if (!listed.running()) {
      return;
    }
    gauge("epoch", "The routing's epoch", tags, (double) status.epoch());
    gauge("tasks.active", "Tasks that own keys", tags, status.tasks());
    gauge("tasks.standby", "Tasks to scale out to", tags, status.maxTasks() - status.tasks());
    gauge("table.entries", "Keys away from their homes", tags, status.tableSize());
    gauge("split.keys", "Keys that are split over several tasks", tags, status.splitKeys().size());
    gauge(
        "split.parts",
        "Their parts",
        tags,
        status.splitKeys().stream().mapToInt(split -> split.tasks().size()).sum());
    gauge("tolerance", "Imbalance allowed above 1", tags, status.settings().plan().tolerance());
    gauge("migrating", "1 during a migration", tags, status.work().session() == null ? 0 : 1);
    if (!status.loads().isEmpty()) {
      describeTraffic(status, tags);
    }
  }

  private void describeTraffic(OperatorStatus status, Tags tags) {
    TrafficSummary traffic = status.traffic();
    gauge("imbalance", "Max/mean load in the last interval", tags, traffic.imbalance());
    gauge("throughput", "Tuples a second", tags, traffic.throughput());
    gauge("keys", "Keys that the tasks hold", tags, (double) traffic.keys());
    gauge("state.bytes", "Their state", tags, (double) traffic.stateBytes());
    double tooHot =
        (double) traffic.hotKeys().stream().filter(TrafficSummary.HotKey::tooHot).count();
    gauge("too.hot.keys", "Keys too hot to balance", tags, tooHot);
    for (ApiViews.TaskLoad task : ApiViews.Load.of(status).tasks()) {
      Tags own = tags.and("task", Integer.toString(task.task()));
      gauge("task.load", "The cost of a task's last interval", own, task.load());
      ifGiven("task.busy.ratio", "The share of its time spent on tuples", own, task.busy());
      ifGiven("task.backlog", "Tuples that wait for their turn", own, task.backlog());
      ifGiven("task.held", "Tuples that wait for a migration or the store", own, task.held());
      Long lag = task.storeLagMillis();
      if (lag != null) {
        gauge("task.store.lag.seconds", "The age of its oldest unanswered write", own, lag / 1e3);
      }
    }
  }

  private void ifGiven(String name, String help, Tags tags, @Nullable Number value) {
    if (value != null) {
      gauge(name, help, tags, value.doubleValue());
    }
  }

  private void gauge(String name, String help, Tags tags, double value) {
    cell(new Name(name, tags), help, false).value = value;
  }

  private void counter(String name, String help, Tags tags, long value) {
    cell(new Name(name, tags), help, true).value = (double) value;
  }

  private Cell cell(Name name, String help, boolean counter) {
    Cell known = earlier.remove(name);
    Cell cell = known != null ? known : new Cell(name, help, counter);
    cells.put(name, cell);
    return cell;
  }
}
