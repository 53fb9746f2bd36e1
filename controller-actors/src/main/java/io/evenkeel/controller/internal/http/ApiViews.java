package io.evenkeel.controller.internal.http;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.Controller;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.TaskFigures;
import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The API's bodies. The OpenAPI file describes their fields. */
public final class ApiViews {
  private ApiViews() {}

  public record Problem(String error) {}

  public record Cluster(List<ClusterMembership.Node> nodes, List<String> problems) {
    public Cluster {
      problems = orNone(problems);
    }
  }

  public record Topologies(List<Topology> topologies, int unlisted, List<String> problems) {
    public Topologies {
      problems = orNone(problems);
    }
  }

  public record Topology(String name, List<Operator> operators) {}

  public record Operator(
      @JsonUnwrapped OperatorStatus status,
      boolean connected,
      boolean stalled,
      BalanceAssessment assessment) {
    static Operator of(Controller.Listed listed, NodeProblems problems) {
      return new Operator(
          listed.status(),
          listed.connected(),
          listed.stalled(),
          BalanceAssessment.of(listed, problems));
    }

    /** The word that people are shown. */
    public String verdict() {
      return stalled ? "stalled" : assessment.state().toString();
    }
  }

  public record Load(double imbalance, double tolerance, List<TaskLoad> tasks) {
    public static Load of(OperatorStatus status) {
      List<Double> loads = status.loads();
      TaskFigures own = status.byTask();
      double mean = loads.stream().mapToDouble(Double::doubleValue).average().orElse(0);
      return new Load(
          status.traffic().imbalance(),
          status.settings().plan().tolerance(),
          IntStream.range(0, loads.size())
              .mapToObj(
                  at ->
                      new TaskLoad(
                          at,
                          loads.get(at),
                          mean > 0 ? loads.get(at) / mean : 0,
                          given(own.busy(), at),
                          given(own.backlog(), at),
                          given(own.held(), at),
                          given(own.storeLagMillis(), at)))
              .toList());
    }

    private static <T> @Nullable T given(List<T> byTask, int task) {
      return task < byTask.size() ? byTask.get(task) : null;
    }
  }

  /** A figure that the workers do not give is null. */
  public record TaskLoad(
      int task,
      double load,
      double ofMean,
      @Nullable Double busy,
      @Nullable Long backlog,
      @Nullable Long held,
      @Nullable Long storeLagMillis) {}

  public record HotKeys(List<TrafficSummary.HotKey> hotKeys) {}

  public record Migrations(List<Migration> migrations) {}

  public record Migration(
      long epoch,
      long startedMillis,
      long durationMillis,
      long keys,
      long bytes,
      @Nullable String abortCause) {

    static Migration of(MigrationRecord ended) {
      return new Migration(
          ended.epoch(),
          ended.startedMillis(),
          ended.endedMillis() - ended.startedMillis(),
          ended.keys(),
          ended.bytes(),
          ended.abortCause());
    }
  }

  public record Settings(
      double tolerance,
      Algorithm algorithm,
      int maxTableSize,
      long bytesPerSecond,
      LiveSettings.Mode mode) {

    public static Settings of(LiveSettings tuning) {
      PlanSettings plan = tuning.plan();
      return new Settings(
          plan.tolerance(),
          plan.algorithm(),
          plan.maxTableSize(),
          tuning.bytesPerSecond(),
          tuning.mode());
    }
  }

  public record Rebalance(boolean dryRun) {}

  public record Scale(@Nullable Integer tasks, boolean dryRun) {}

  record Cancel() {}

  record SplitKey(
      @Nullable String key, @Nullable String type, @Nullable List<@Nullable Integer> tasks) {}

  record JoinKey(@Nullable String key, @Nullable String type) {}

  /** A node of an earlier release names no problems. */
  private static List<String> orNone(@Nullable List<String> problems) {
    return problems == null ? List.of() : problems;
  }
}
