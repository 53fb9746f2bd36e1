package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.DesiredState;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.MigrationHistory;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.controller.internal.planning.MigrationScheduler;
import io.evenkeel.controller.internal.planning.ReportRounds;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An operator at a glance.
 *
 * @param tasks the active tasks
 * @param maxTasks those and the standby tasks
 * @param loads each active task's load in the last interval that it reported
 * @param reason why the last round did or did not lead to a migration
 * @param lastAbort the cause of the latest abort that is remembered
 * @param taskFigures null from a node of an earlier release, as are the totals
 * @param mergeable whether its keys may be split
 * @param splitKeys in the order of their keys
 */
public record OperatorStatus(
    OperatorId id,
    Phase phase,
    int tasks,
    int maxTasks,
    long epoch,
    int tableSize,
    long commits,
    long aborts,
    long movedKeys,
    long movedBytes,
    List<Double> loads,
    String reason,
    @Nullable String lastAbort,
    TrafficSummary traffic,
    Work work,
    LiveSettings settings,
    @Nullable TaskFigures taskFigures,
    @Nullable TermTotals totals,
    boolean mergeable,
    List<SplitKey> splitKeys)
    implements CborMessage {
  /** A node of an earlier release names no split keys. */
  public OperatorStatus {
    splitKeys = Objects.requireNonNullElse(splitKeys, List.of());
  }

  /**
   * A key whose tuples are spread over several tasks.
   *
   * @param key as {@link KeyLocations#text} shows it
   * @param owner the task that merges the parts, and holds the state
   */
  public record SplitKey(String key, int owner, List<Integer> tasks) {}

  /** What the coordinator is doing. */
  public enum Phase {
    /** It has not yet heard from every sender and task. */
    GATHERING,
    IDLE,
    PLANNING,
    MIGRATING
  }

  /**
   * What is under way.
   *
   * @param session the running migration's phase
   * @param batchesLeft those of the plan that have not begun
   * @param rebalancing whether a user's request to rebalance is waiting or running
   * @param rebalanced whether the last such request to this coordinator ran to its end
   * @param scalingTo the target of a scaling that is waiting or running
   */
  public record Work(
      MigrationSession.@Nullable Phase session,
      int batchesLeft,
      boolean rebalancing,
      boolean rebalanced,
      @Nullable Integer scalingTo) {}

  /** The tasks' figures, or empty lists where there are none. */
  public TaskFigures byTask() {
    return Objects.requireNonNullElse(taskFigures, TaskFigures.NONE);
  }

  static OperatorStatus of(
      CoordinatorState state,
      Phase phase,
      MigrationScheduler scheduler,
      MigrationSession.@Nullable Phase session,
      OperatorMeter meter) {
    Routing routing = state.routing();
    MigrationHistory history = state.history();
    DesiredState.Scale scale = state.wishes().scale();
    List<ReportRounds.Latest> latest = scheduler.rounds().latest(routing);
    Double[] loads = new Double[routing.tasks()];
    Arrays.fill(loads, 0.0);
    latest.forEach(task -> loads[task.report().task()] = task.activity().load());
    return new OperatorStatus(
        state.spec().id(),
        phase,
        routing.tasks(),
        state.spec().tasks(),
        routing.epoch(),
        routing.table().size(),
        history.commits(),
        history.aborts(),
        history.movedKeys(),
        history.movedBytes(),
        latest.isEmpty() ? List.of() : List.of(loads),
        scheduler.reason(),
        history.latest().stream()
            .map(MigrationRecord::abortCause)
            .filter(Objects::nonNull)
            .reduce((earlier, later) -> later)
            .orElse(null),
        TrafficSummary.of(state, latest),
        new Work(
            session,
            scheduler.stepsLeft(),
            scheduler.rebalancing(),
            scheduler.rebalanced(),
            scale == null ? null : scale.target()),
        state.wishes().tuning(),
        meter.figures(routing.tasks(), latest),
        meter.totals(),
        state.spec().settings().mergeable(),
        routing.splits().stream()
            .map(
                split ->
                    new SplitKey(
                        KeyLocations.text(split.key()), routing.taskOf(split.key()), split.tasks()))
            .toList());
  }
}
