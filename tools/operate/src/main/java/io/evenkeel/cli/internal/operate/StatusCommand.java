package io.evenkeel.cli.internal.operate;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import io.evenkeel.controller.internal.http.ApiViews;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code evenkeel status}. */
@Command(
    name = "status",
    description = "Show whether operators are skewed, why, and what Evenkeel is doing.",
    footer = {
      "%nAll operators:          evenkeel status",
      "Its load and hot keys:  evenkeel status words/count --controller http://ctl:7420"
    })
public final class StatusCommand extends ClientCommand {
  private static final int BAR_CELLS = 30;

  @Parameters(arity = "0..1", paramLabel = "TOPOLOGY[/OPERATOR]", description = "Default: all.")
  private String name = "";

  StatusCommand() {}

  @Override
  void run(ControllerClient client) {
    if (name.isEmpty()) {
      ApiViews.Topologies all = client.get("/api/v1/topologies", ApiViews.Topologies.class);
      boolean hidden = all.topologies().isEmpty() && all.unlisted() > 0;
      output.result(
          all, NodesCommand.warnings(all.problems()) + (hidden ? "" : overview(all.topologies())));
    } else if (!name.contains("/")) {
      ApiViews.Topology one = client.get(ControllerClient.pathOf(name), ApiViews.Topology.class);
      output.result(one, warnings(client) + overview(List.of(one)));
    } else {
      ApiViews.Operator one =
          client.get(OperatorCommand.pathOf(name, client), ApiViews.Operator.class);
      output.result(one, warnings(client) + detail(one));
    }
  }

  private String warnings(ControllerClient client) {
    return output.json()
        ? ""
        : NodesCommand.warnings(client.get("/api/v1/cluster", ApiViews.Cluster.class).problems());
  }

  private static String overview(List<ApiViews.Topology> topologies) {
    if (topologies.isEmpty()) {
      return "No topology is connected to the controller.";
    }
    TextTable table =
        new TextTable(
            "operator",
            "state",
            "imbalance",
            "tuples/s",
            "tasks",
            "standby",
            "migrations",
            "phase",
            "mode");
    for (ApiViews.Topology topology : topologies) {
      for (ApiViews.Operator operator : topology.operators()) {
        OperatorStatus status = operator.status();
        boolean known = operator.connected() && !status.loads().isEmpty();
        table.row(
            status.id(),
            operator.verdict(),
            known ? fixed(status.traffic().imbalance(), 2) : "-",
            known ? fixed(status.traffic().throughput(), 0) : "-",
            status.tasks(),
            status.maxTasks() - status.tasks(),
            fixed((double) status.commits(), 0),
            operator.connected() ? status.phase().name().toLowerCase(Locale.ROOT) : "-",
            status.settings().mode());
      }
    }
    return table.toString();
  }

  private static String detail(ApiViews.Operator operator) {
    OperatorStatus status = operator.status();
    TrafficSummary traffic = status.traffic();
    List<String> lines = new ArrayList<>();
    lines.add(status.id() + " is " + operator.verdict());
    lines.add("  why:      " + operator.assessment().why());
    lines.add(
        "  doing:    "
            + operator.assessment().doing()
            + (operator.connected() ? session(status) : ""));
    lines.add(
        "  traffic:  %s tuples/s; %s with %s of state"
            .formatted(
                fixed(traffic.throughput(), 0),
                count(traffic.keys(), "key"),
                ByteSizes.text(traffic.stateBytes())));
    lines.add(
        "  routing:  %d of %d tasks active; epoch %d; %s in the table; mode %s"
            .formatted(
                status.tasks(),
                status.maxTasks(),
                status.epoch(),
                count(status.tableSize(), "key"),
                status.settings().mode()));
    for (OperatorStatus.SplitKey split : status.splitKeys()) {
      lines.add(
          "  split:    '%s' over tasks %s, merged on task %d"
              .formatted(split.key(), ranges(split.tasks()), split.owner()));
    }
    lines.add(
        "  so far:   %s moved %s; %d aborted%s"
            .formatted(
                count(status.commits(), "migration"),
                count(status.movedKeys(), "key"),
                status.aborts(),
                status.lastAbort() == null ? "" : ", the last because " + status.lastAbort()));
    String summary = String.join("\n", lines.stream().map(TerminalText::printable).toList());
    // Tasks that apply nothing may still have tuples waiting, as for a store that is away.
    return summary
        + (status.loads().isEmpty() ? "" : "\n\n" + loads(ApiViews.Load.of(status)))
        + (traffic.throughput() == 0 ? "" : "\n\n" + hotKeys(traffic));
  }

  /** Ascending tasks, as in "0-3, 7". */
  static String ranges(List<Integer> tasks) {
    List<String> runs = new ArrayList<>();
    int first = 0;
    for (int at = 0; at < tasks.size(); at++) {
      if (at + 1 == tasks.size() || tasks.get(at + 1) != tasks.get(at) + 1) {
        runs.add(tasks.get(first) + (first == at ? "" : "-" + tasks.get(at)));
        first = at + 1;
      }
    }
    return String.join(", ", runs);
  }

  private static String session(OperatorStatus status) {
    Object phase = status.work().session();
    return phase == null ? "" : " This batch is " + phase.toString().toLowerCase(Locale.ROOT) + ".";
  }

  private static TextTable loads(ApiViews.Load load) {
    double limit = 1 + load.tolerance();
    double cell = Math.max(limit, load.imbalance()) / BAR_CELLS;
    int line = (int) Math.round(limit / cell);
    TextTable table =
        new TextTable(
            "task", "of mean", "busy", "backlog", "held", "store lag", "load (| is the tolerance)");
    for (ApiViews.TaskLoad task : load.tasks()) {
      StringBuilder bar = new StringBuilder("█".repeat((int) Math.round(task.ofMean() / cell)));
      bar.append(" ".repeat(Math.max(0, line - bar.length()))).insert(line, '|');
      table.row(
          task.task(),
          fixed(task.ofMean(), 2),
          figure(task.busy(), 100, "%"),
          figure(task.backlog(), 1, ""),
          figure(task.held(), 1, ""),
          figure(task.storeLagMillis(), 1, " ms"),
          bar);
    }
    return table;
  }

  private static String figure(@Nullable Number value, int scale, String unit) {
    return value == null ? "-" : fixed(scale * value.doubleValue(), 0) + unit;
  }

  private static TextTable hotKeys(TrafficSummary traffic) {
    TextTable table = new TextTable("hottest keys", "task", "share", "state", "");
    for (TrafficSummary.HotKey hot : traffic.hotKeys()) {
      table.row(
          hot.key(),
          hot.task(),
          fixed(100 * hot.share(), 1) + "%",
          ByteSizes.text(hot.stateBytes()),
          hot.parts() > 0
              ? "split over " + hot.parts() + " tasks"
              : hot.tooHot() ? "too hot to balance" : "");
    }
    return table;
  }
}
