package io.evenkeel.controller.internal.http;

import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.controller.internal.cluster.Controller.Listed;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.TaskFigures;
import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Whether an operator is skewed, why, and what Evenkeel is doing, in words for someone on call. */
public record BalanceAssessment(State state, String why, String doing) {
  private static final long SLOW_STORE_MILLIS = 2000;

  /** The verdict in one word. */
  public enum State {
    DISCONNECTED,
    STARTING,
    IDLE,
    BALANCED,
    SKEWED;

    @JsonValue
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static BalanceAssessment of(Listed listed, NodeProblems problems) {
    if (listed.stalled()) {
      // Released clients know no other state for figures that are not current.
      return new BalanceAssessment(
          State.DISCONNECTED,
          words(
              "Its workers are connected, but %s. The figures are %d s old.",
              problems.whyStalled(), listed.ageMillis() / 1000),
          "Trying again. The topology goes on with its last routing, though keys that a migration"
              + " had just paused may wait.");
    }
    BalanceAssessment usual = of(listed.status(), listed.connected());
    return problems
        .journal()
        .problem()
        .filter(problem -> listed.connected())
        .map(
            problem ->
                new BalanceAssessment(
                    usual.state(), usual.why(), "No key can move, since " + problem + "."))
        .orElse(usual);
  }

  private static BalanceAssessment of(OperatorStatus status, boolean connected) {
    if (!connected) {
      return new BalanceAssessment(
          State.DISCONNECTED,
          "No worker has been heard lately. The figures are the last known.",
          "Waiting. If the topology still runs, it goes on with its last routing.");
    } else if (status.loads().isEmpty()) {
      return new BalanceAssessment(
          State.STARTING, "No interval has been reported yet.", doing(status));
    } else if (status.traffic().throughput() == 0) {
      return new BalanceAssessment(State.IDLE, whyIdle(status.byTask()), doing(status));
    }
    boolean skewed = status.traffic().imbalance() > 1 + status.settings().plan().tolerance();
    return new BalanceAssessment(
        skewed ? State.SKEWED : State.BALANCED,
        why(status) + splits(status) + slowStore(status.byTask()),
        doing(status));
  }

  private static String whyIdle(TaskFigures tasks) {
    long waiting =
        Stream.concat(tasks.backlog().stream(), tasks.held().stream())
            .mapToLong(Long::longValue)
            .sum();
    return (waiting == 0
            ? "No tuple came in the last interval."
            : words("No tuple was applied in the last interval, with %,d waiting.", waiting))
        + slowStore(tasks);
  }

  private static String slowStore(TaskFigures tasks) {
    long longest = tasks.storeLagMillis().stream().max(Long::compare).orElse(0L);
    return longest < SLOW_STORE_MILLIS
        ? ""
        : words(
            " The state store has not answered task %d for %d s.",
            tasks.storeLagMillis().indexOf(longest), longest / 1000);
  }

  private static String why(OperatorStatus status) {
    TrafficSummary traffic = status.traffic();
    Optional<TrafficSummary.HotKey> tooHot =
        traffic.hotKeys().stream().filter(TrafficSummary.HotKey::tooHot).findFirst();
    if (tooHot.isPresent()) {
      return words(
          "Key '%s' alone is %.0f%% of the load, %.2f times a task's share. %s",
          tooHot.get().key(),
          100 * tooHot.get().share(),
          tooHot.get().share() * status.tasks(),
          status.mergeable()
              ? "It is not split now."
              : words(
                  "Splitting it could give up to %.1f times the throughput, but takes a bolt that"
                      + " can merge states.",
                  tooHot.get().share() * status.tasks()));
    }
    int busiest = status.loads().indexOf(Collections.max(status.loads()));
    return words(
            "Task %d, the busiest, has %.2f times the mean load; %.2f is tolerated.",
            busiest, traffic.imbalance(), 1 + status.settings().plan().tolerance())
        + traffic.hotKeys().stream()
            .filter(hot -> hot.task() == busiest && hot.parts() == 0)
            .findFirst()
            .map(
                hot ->
                    words(
                        " Its hottest key, '%s', is %.1f%% of all load.",
                        hot.key(), 100 * hot.share()))
            .orElse("");
  }

  private static String splits(OperatorStatus status) {
    List<OperatorStatus.SplitKey> keys = status.splitKeys();
    return switch (keys.size()) {
      case 0 -> "";
      case 1 ->
          words(" Key '%s' is split over %d tasks.", keys.get(0).key(), keys.get(0).tasks().size());
      default -> words(" %d keys are split.", keys.size());
    };
  }

  private static String doing(OperatorStatus status) {
    OperatorStatus.Work work = status.work();
    String rest = work.batchesLeft() == 0 ? "" : words(" Batches to come: %d.", work.batchesLeft());
    if (status.phase() == OperatorStatus.Phase.GATHERING) {
      return "Waiting to hear from every worker of the topology.";
    } else if (work.scalingTo() != null) {
      return words("Scaling to %d tasks.", work.scalingTo()) + rest;
    } else if (work.session() != null || work.batchesLeft() > 0) {
      return "Keys are migrating. " + sentence(status.reason()) + rest;
    } else if (work.rebalancing()) {
      return "Planning the rebalance that was asked for.";
    }
    return "No migration is running. " + sentence(status.reason());
  }

  static String sentence(String clause) {
    return clause.substring(0, 1).toUpperCase(Locale.ROOT) + clause.substring(1) + ".";
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String words(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
