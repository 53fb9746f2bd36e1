package io.evenkeel.controller.internal.planning;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.DesiredState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.LiveSettings.Mode;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.wire.Fragment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The test plays the planner and the tasks. Two of three tasks are active; task 0 has the load. */
class MigrationSchedulerTest {
  private static final OperatorSpec SPEC =
      new OperatorSpec(
          new OperatorId("t", "o", "r"), 3, 1, OperatorSettings.DEFAULTS.withActiveTasks(2));
  private static final long INTERVAL = SPEC.settings().intervalMillis();
  private static final KeyVector VECTOR = new KeyVector(1, 0, 0, 10, 1, 1);

  /** Each has too much of the load to share a batch. */
  private static final PlannedKey HOT = move("hot", 400, 1);

  private static final PlannedKey WARM = move("warm", 300, 1);

  private final List<Fragment> questions = new ArrayList<>();
  private final List<NameKeys> namings = new ArrayList<>();
  private final List<MeasureNow> measurings = new ArrayList<>();
  private int protocol = 2;
  private final MigrationScheduler scheduler = new MigrationScheduler(SPEC, new Recorder());
  private CoordinatorState state =
      requireNonNull(CoordinatorState.fold(null, new JournalEvent.Started(1, SPEC)));
  private long now = 100 * INTERVAL;

  @Test
  void plansOnlyOnAReportFromEveryActiveTaskUnderTheCurrentRouting() {
    report(0, 0, 1000);
    report(1, 7, 0);
    next();
    assertThat(questions).isEmpty();
    skewedRound();
    assertThat(questions).hasSize(1);
  }

  @Test
  void aBalancedRoundIsPlannedForOnlyWhenAUserAsks() {
    round(500, 500);
    assertThat(questions).isEmpty();
    assertThat(scheduler.busy()).isFalse();
    scheduler.force();
    next();
    assertThat(questions).hasSize(1);
  }

  @Test
  void givesOutAPlanBatchByBatchAndPlansNoOtherMeanwhile() {
    skewedRound();
    answer(WARM, HOT);
    assertThat(nextMoves()).containsExactly(HOT.move());
    assertThat(round(1000, 0).orElseThrow().keys()).containsExactly(WARM.move());
    assertThat(questions).hasSize(1);
    assertThat(scheduler.busy()).isFalse();
  }

  @Test
  void aPlanWaitsUntilTasksHaveNamedItsKeys() {
    skewedRound();
    answer(List.of(), List.of(VECTOR));
    assertThat(next()).isEmpty();
    assertThat(namings).singleElement().extracting(NameKeys::vectors).isEqualTo(List.of(VECTOR));
    scheduler.onNamed(new ToCoordinator.Named(namings.get(0).request(), 0, List.of(HOT)));
    assertThat(nextMoves()).containsExactly(HOT.move());
  }

  @Test
  void aSilentPlannerIsAskedAgainAndThenGivenUpOn() {
    skewedRound();
    for (int minute = 0; minute < 6; minute++) {
      now += 60_000;
      next();
    }
    next();
    assertThat(questions)
        .hasSizeGreaterThan(1)
        .extracting(Fragment::message)
        .containsOnly(questions.get(0).message());
    assertThat(scheduler.reason()).contains("did not answer in time");
    assertThat(scheduler.busy()).isFalse();
  }

  @Test
  void inManualModeOnlyARequestMovesKeys() {
    tune(Mode.MANUAL, 0);
    skewedRound();
    assertThat(questions).isEmpty();
    scheduler.force();
    next();
    answer(HOT);
    assertThat(nextMoves()).containsExactly(HOT.move());
    assertThat(scheduler.rebalancing()).isTrue();
    next();
    assertThat(scheduler.rebalanced()).isTrue();
  }

  @Test
  void anObservedOperatorIsPlannedForAndNothingMoves() {
    tune(Mode.OBSERVE, 0);
    skewedRound();
    answer(HOT);
    assertThat(next()).isEmpty();
    assertThat(scheduler.reason()).isEqualTo("only observing, or it would migrate: skewed");
  }

  @Test
  void anAbortDropsTheRestOfThePlanAndEndsTheRequestUnfinished() {
    scheduler.force();
    skewedRound();
    answer(HOT, WARM);
    next();
    scheduler.onAborted(now);
    assertThat(next()).isEmpty();
    assertThat(scheduler.rebalancing()).isFalse();
    assertThat(scheduler.rebalanced()).isFalse();
  }

  @Test
  void underProtocol1AnIntervalThatAMigrationDisturbedIsNotPlannedOn() {
    protocol = 1;
    scheduler.onCommitted(now, now + INTERVAL / 2, 0);
    skewedRound();
    assertThat(questions).isEmpty();
    skewedRound();
    assertThat(questions).hasSize(1);
  }

  @Test
  void onlyAnOperatorWithABacklogHasEarlyRoundsAndOneAtATime() {
    round(500, 500);
    round(500, 500);
    assertThat(measurings).isEmpty();

    backlog();
    backlog();
    assertThat(measurings).hasSize(1);
    round(500, 500);
    assertThat(measurings).hasSize(2);
    round(500, 500);
    assertThat(measurings).hasSize(2);
  }

  @Test
  void anEarlyRoundThatLostAReportIsAskedForAgain() {
    backlog();
    now += INTERVAL / 2;
    backlog();

    assertThat(measurings)
        .extracting(MeasureNow::round)
        .hasSize(2)
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Test
  void inManualModeABacklogBringsNoEarlyRound() {
    tune(Mode.MANUAL, 0);
    backlog();

    assertThat(measurings).isEmpty();
  }

  @Test
  void eachScalingWaitsAWhileForTheSizesThatItLacks() {
    for (int scaling = 1; scaling <= 2; scaling++) {
      wish(state.wishes().with(state.wishes().scaleTo(3, 2)));
      assertThat(next()).isEmpty();
      assertThat(measurings).hasSize(1);

      now += INTERVAL;
      assertThat(next()).isPresent();
      scheduler.onAborted(now);
      now += 100 * INTERVAL;
      measurings.clear();
    }
  }

  @Test
  void workersOfProtocol1AreNeverAskedToMeasure() {
    protocol = 1;
    wish(state.wishes().with(state.wishes().scaleTo(3, 2)));

    assertThat(next()).isPresent();
    assertThat(measurings).isEmpty();
  }

  @Test
  void aUsersMovesReplaceAPlanThatDoesNotKnowOfThem() {
    skewedRound();
    scheduler.enqueue(List.of(PlannedBatch.of(List.of(WARM.move()))));
    answer(HOT);
    assertThat(nextMoves()).containsExactly(WARM.move());
    assertThat(next()).isEmpty();
  }

  @Test
  void cancellingForgetsWhatHasNotBegun() {
    scheduler.force();
    skewedRound();
    answer(HOT, WARM);
    next();
    scheduler.cancel();
    assertThat(next()).isEmpty();
    assertThat(scheduler.busy()).isFalse();
  }

  @Test
  void anAnswerToAnAbandonedRoundDoesNotCompleteTheNext() {
    backlog();
    report(0, 0, 0, measurings.get(0).round());
    now += 500;
    scheduler.onBacklog(new ToCoordinator.Backlogged(1, 100, true), now);
    next();
    long anew = measurings.get(1).round();

    report(1, 0, 1000, anew);
    next();
    assertThat(questions).isEmpty();

    report(0, 0, 100, anew);
    next();
    assertThat(questions).hasSize(1);
  }

  @Test
  void underARateLimitABatchHoldsASecondsWorthAndTheNextWaitsThatLong() {
    tune(Mode.AUTOMATIC, 1000);
    skewedRound();
    answer(move("a", 1, 500), move("b", 1, 500), move("c", 1, 500));
    assertThat(nextMoves()).hasSize(2);
    scheduler.onCommitted(now, now, 1000);
    now += 999;
    assertThat(next()).isEmpty();
    now += 1;
    assertThat(nextMoves()).hasSize(1);
  }

  @Test
  void aNewTaskIsActiveFromTheFirstBatchAndALeavingOneUntilTheLast() {
    assertThat(scaleTo(3)).hasSizeGreaterThan(1).startsWith("3").containsOnlyOnce("3");
    assertThat(scaleTo(1)).hasSizeGreaterThan(1).endsWith("1").containsOnlyOnce("1");
  }

  /** Runs a scaling to its end, and gives each batch's change to the active tasks. */
  private List<String> scaleTo(int tasks) {
    tune(Mode.MANUAL, 1000);
    round(0, 0);
    DesiredState.Scale scale = state.wishes().scaleTo(tasks, 2);
    wish(state.wishes().with(scale));
    List<String> active = new ArrayList<>();
    while (!scheduler.finished(scale)) {
      active.add(String.valueOf(next().orElseThrow().activeTasks()));
    }
    wish(state.wishes().with(null));
    return active;
  }

  private void backlog() {
    scheduler.onBacklog(new ToCoordinator.Backlogged(0, 100, false), now);
    next();
  }

  private void skewedRound() {
    assertThat(round(1000, 0)).isEmpty();
  }

  private Optional<PlannedBatch> round(int first, int second) {
    now += INTERVAL;
    report(0, 0, first);
    report(1, 0, second);
    return next();
  }

  private void report(int task, long epoch, int load) {
    report(task, epoch, load, 0);
  }

  /** The task's load is spread evenly over a key of 100 bytes in each of its buckets. */
  private void report(int task, long epoch, int load, long round) {
    int[] own =
        IntStream.range(0, Buckets.COUNT)
            .filter(bucket -> state.routing().homeOf(bucket) == task)
            .toArray();
    double cost = (double) load / own.length;
    LoadReport report =
        new LoadReport(
            task,
            new TaskActivity(now / INTERVAL, load, load, 0.5, 0, 0, 0),
            0,
            List.of(),
            List.of(new KeyVector(task, task, task, cost, 100, own.length)),
            Arrays.stream(own).mapToObj(bucket -> new BucketLoad(bucket, cost, 100)).toList());
    scheduler.rounds().add(new ToCoordinator.Reported(epoch, report, round));
  }

  private void answer(PlannedKey... keys) {
    answer(List.of(keys), List.of());
  }

  private void answer(List<PlannedKey> keys, List<KeyVector> vectors) {
    Plan plan = new Plan(keys, vectors, List.of(), 2, 1, true, keys.size(), List.of(), List.of());
    Fragment.cut(
            questions.get(questions.size() - 1).message(), new RebalanceDecision(plan, "skewed"))
        .forEach(piece -> scheduler.onPlannerReply(piece, now));
  }

  private Optional<PlannedBatch> next() {
    return scheduler.next(state, now);
  }

  private List<KeyMove> nextMoves() {
    return next().orElseThrow().keys();
  }

  private void tune(Mode mode, long bytesPerSecond) {
    wish(new DesiredState(new LiveSettings(SPEC.settings().plan(), bytesPerSecond, mode), null));
  }

  private void wish(DesiredState wishes) {
    state = requireNonNull(CoordinatorState.fold(state, new JournalEvent.Wished(wishes)));
  }

  /** Takes a key away from its home, so that only its cost decides its place in the plan. */
  private static PlannedKey move(String name, double cost, double bytes) {
    Key key = Key.of(name);
    int home = Routing.initial(2).taskOf(key);
    return new PlannedKey(new KeyMove(key, home, 1 - home), cost, bytes);
  }

  private final class Recorder implements MigrationScheduler.Channels {
    private long number;

    @Override
    public long newNumber() {
      return ++number;
    }

    @Override
    public void toPlanner(Fragment fragment) {
      if (fragment.index() == 0) {
        questions.add(fragment);
      }
    }

    @Override
    public void toTask(int task, NameKeys request) {
      namings.add(request);
    }

    @Override
    public void toAll(MeasureNow request) {
      measurings.add(request);
    }

    @Override
    public int protocol() {
      return protocol;
    }
  }
}
