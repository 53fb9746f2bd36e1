package io.evenkeel.controller.internal.planning;

import static java.util.Objects.requireNonNull;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A plan in the making, from one round of reports.
 *
 * <pre>
 * asking the planner --its decision--&gt; asking tasks to name keys --all answers--&gt; complete
 * </pre>
 */
final class PendingPlan {
  private static final long FIRST_WAIT_MILLIS = 1000;
  private static final int MAX_ASKS = 6;

  private final long number;

  /** By task: the round of its report. */
  private final List<Long> rounds;

  private final PlannerActor.Question question;
  private final MigrationScheduler.Channels channels;
  private final FragmentAssembler<RebalanceDecision> replies =
      new FragmentAssembler<>(RebalanceDecision.class);
  private final Map<Integer, List<KeyVector>> unnamed = new TreeMap<>();
  private final List<PlannedKey> keys = new ArrayList<>();

  private @Nullable RebalanceDecision decision;
  private int asks;
  private long askAgainMillis;
  private boolean abandoned;

  PendingPlan(
      long number,
      PlannerActor.Question question,
      List<Long> rounds,
      MigrationScheduler.Channels channels) {
    this.rounds = rounds;
    this.number = number;
    this.question = question;
    this.channels = channels;
  }

  /** Asks whoever has yet to answer, if it is time. The wait doubles, as plans can be slow. */
  void ask(long nowMillis) {
    if (nowMillis < askAgainMillis) {
      return;
    }
    if (asks == MAX_ASKS) {
      abandoned = true;
      return;
    }
    askAgainMillis = nowMillis + (FIRST_WAIT_MILLIS << asks++);
    if (decision == null) {
      Fragment.cut(number, question).forEach(channels::toPlanner);
    }
    unnamed.forEach(
        (task, vectors) -> {
          long interval = question.reports().get(task).activity().interval();
          channels.toTask(task, new NameKeys(number, task, interval, rounds.get(task), vectors));
        });
  }

  void onReply(Fragment fragment, long nowMillis) {
    if (decision == null && fragment.message() == number) {
      replies.add(fragment).ifPresent(decided -> onDecision(decided, nowMillis));
    }
  }

  void onNamed(ToCoordinator.Named named) {
    if (named.request() == number && unnamed.remove(named.task()) != null) {
      if (named.keys() == null) {
        abandoned = true;
      } else {
        keys.addAll(named.keys());
      }
    }
  }

  boolean abandoned() {
    return abandoned;
  }

  boolean forced() {
    return question.forced();
  }

  /** The decision, once all its keys have names. */
  Optional<RebalanceDecision> complete() {
    return Optional.ofNullable(unnamed.isEmpty() && !abandoned ? decision : null);
  }

  List<PlannedBatch> steps(Routing routing, MigrationLimits limits) {
    Plan plan = requireNonNull(decision).plan();
    return PlannedBatch.splittingFirst(
        plan.splits(), PlannedBatch.cut(keys, plan.buckets(), routing, load(), limits));
  }

  private double load() {
    return question.reports().stream().mapToDouble(LoadReport::expectedLoad).sum();
  }

  private void onDecision(RebalanceDecision decided, long nowMillis) {
    decision = decided;
    keys.addAll(decided.plan().keys());
    for (KeyVector vector : decided.plan().vectors()) {
      unnamed.computeIfAbsent(vector.task(), task -> new ArrayList<>()).add(vector);
    }
    asks = 0;
    askAgainMillis = nowMillis;
    ask(nowMillis);
  }
}
