package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.Instruction.Begin;
import io.evenkeel.protocol.internal.message.Instruction.Settle;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The worker runs sender 0 and tasks 0 and 2. The batch moves a bucket from task 0 to task 1. */
class CoordinatorFollowerTest {
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("t", "o", "r"), 3, 1, OperatorSettings.DEFAULTS);
  private static final WorkerRoles ROLES = new WorkerRoles(List.of(0), List.of(0, 2), true);
  private static final long TERM = 5;
  private static final Routing BEFORE = Routing.initial(3);
  private static final Routing AFTER = BEFORE.after(batch(0, 1));

  private final List<Delivery> delivered = new ArrayList<>();
  private final List<ToCoordinator> answers = new ArrayList<>();
  private final CoordinatorFollower follower =
      new CoordinatorFollower(SPEC, ROLES, new Recorder(), answers::add);

  private record Delivery(String to, Object what) {}

  @Test
  void beginsNothingBeforeItHasARouting() {
    tell(new ToWorker.Announce());
    assertThat(tell(copy(1))).isEmpty();
    assertThat(answers).containsExactly(new Heartbeat(SPEC, ROLES, TERM, null, 2));
    assertThat(sync()).isEqualTo(toAll(new Settle(BEFORE, 0)));
  }

  @Test
  void aResumeCommitsTheOpenBatchOnce() {
    sync();
    assertThat(tell(copy(1)))
        .containsExactly(new Delivery("task 0", new Begin(batch(0, 1), AFTER)));
    assertThat(answers).containsExactly(heartbeat(0, 1, true));
    assertThat(tell(resume(1))).isEqualTo(toAll(new Settle(AFTER, 1)));
    assertThat(tell(resume(1))).isEmpty();
    assertThat(answers).containsExactly(heartbeat(1, 1, false));
    assertThat(tell(copy(1))).isEmpty();
    assertThat(tell(abort(1))).isEmpty();
  }

  @Test
  void anAbortKeepsTheRoutingAndALateCopyDoesNotReopenIt() {
    open(1);
    assertThat(tell(abort(1))).isEqualTo(toAll(new Settle(BEFORE, 1)));
    assertThat(answers).containsExactly(heartbeat(0, 1, false));
    assertThat(tell(copy(1))).isEmpty();
  }

  @Test
  void aCopyThatItsAbortOvertookNeverBegins() {
    sync();
    assertThat(tell(abort(1))).isEmpty();
    assertThat(tell(copy(1))).isEmpty();
  }

  @Test
  void aRepeatedCopyReachesOnlyThoseWithAPart() {
    open(1);
    Begin begin = new Begin(batch(0, 1), AFTER);
    assertThat(tell(copy(1))).containsExactly(new Delivery("task 0", begin));
  }

  @Test
  void aPauseReachesTheSendersAndTheTasksWithAPartOnlyWhileItsBatchIsOpen() {
    open(2);
    Instruction pause = new Instruction.Pause(new Begin(batch(0, 2), AFTER));
    assertThat(tell(new ToWorker.Pause(batch(0, 1)))).isEmpty();
    assertThat(tell(new ToWorker.Pause(batch(0, 2))))
        .containsExactly(new Delivery("task 0", pause), new Delivery("sender 0", pause));
    tell(resume(2));
    assertThat(tell(new ToWorker.Pause(batch(0, 2)))).isEmpty();
  }

  @Test
  void aLaterAttemptFromTheSameEpochFirstAbortsTheOpenOne() {
    open(1);
    List<Delivery> expected = new ArrayList<>(toAll(new Settle(BEFORE, 1)));
    expected.add(new Delivery("task 0", new Begin(batch(0, 2), AFTER)));
    assertThat(tell(copy(2))).isEqualTo(expected);
  }

  @Test
  void lateWordOfAnEarlierAttemptLeavesTheOpenOneOpen() {
    open(2);
    for (ToWorker late : List.of(copy(1), resume(1), abort(1), new ToWorker.Sync(BEFORE, 1))) {
      assertThat(tell(late)).as("%s", late).isEmpty();
    }
    tell(new ToWorker.RollCall());
    assertThat(answers).containsExactly(heartbeat(0, 2, true));
  }

  @Test
  void aWorkerThatMissedACommitSaysSoAndCatchesUpByASync() {
    open(1);
    assertThat(tell(new ToWorker.Copy(batch(1, 2)))).isEmpty();
    assertThat(answers).containsExactly(heartbeat(0, 1, true));
    assertThat(tell(new ToWorker.Sync(AFTER, 1))).isEqualTo(toAll(new Settle(AFTER, 1)));
    assertThat(answers).containsExactly(heartbeat(1, 1, false));
  }

  @Test
  void onlyALaterAttemptUndoesACommit() {
    open(1);
    tell(resume(1));
    assertThat(tell(new ToWorker.Sync(BEFORE, 1))).isEmpty();
    assertThat(tell(new ToWorker.Sync(BEFORE, 2))).isEqualTo(toAll(new Settle(BEFORE, 2)));
  }

  @Test
  void aSyncThatChangesNothingIsNotAnswered() {
    sync();
    assertThat(sync()).isEmpty();
    assertThat(answers).isEmpty();
  }

  @Test
  void aNewTermIsAnsweredAtOnceAndDeposesTheOldOne() {
    open(1);
    tell(TERM + 1, new ToWorker.Announce());
    assertThat(answers)
        .containsExactly(new Heartbeat(SPEC, ROLES, TERM + 1, new WorkerProgress(0, 1, true), 2));
    assertThat(tell(resume(1))).isEmpty();
    assertThat(answers).isEmpty();
  }

  @Test
  void givesItsRoutingToACoordinatorThatAsks() {
    open(1);
    tell(resume(1));
    tell(new ToWorker.SendRouting());
    assertThat(answers).containsExactly(new ToCoordinator.RoutingCopy(AFTER));
  }

  @Test
  void requestsReachOnlyThoseThatTheyAreFor() {
    NameKeys naming = new NameKeys(1, 2, 0, 0, List.of());
    MeasureNow measure = new MeasureNow(1, 200);
    MarkersWanted wanted = new MarkersWanted(1);
    TaskFlag flag = new TaskFlag(1, TaskFlag.Kind.CONGESTED, 1);

    assertThat(tell(naming)).containsExactly(new Delivery("task 2", naming));
    assertThat(tell(new NameKeys(1, 1, 0, 0, List.of()))).isEmpty();
    assertThat(tell(measure))
        .containsExactly(new Delivery("task 0", measure), new Delivery("task 2", measure));
    assertThat(tell(wanted)).containsExactly(new Delivery("sender 0", wanted));
    assertThat(tell(flag)).containsExactly(new Delivery("sender 0", flag));
  }

  @Test
  void aNewAlgorithmReachesTheTasksAndShowsInHeartbeats() {
    UseAlgorithm use = new UseAlgorithm(Algorithm.MIN_TABLE);
    assertThat(tell(use)).containsExactly(new Delivery("task 0", use), new Delivery("task 2", use));
    tell(new ToWorker.RollCall());
    assertThat(answers)
        .containsExactly(new Heartbeat(SPEC.with(Algorithm.MIN_TABLE), ROLES, TERM, null, 2));
  }

  private List<Delivery> sync() {
    return tell(new ToWorker.Sync(BEFORE, 0));
  }

  private void open(long attempt) {
    sync();
    tell(copy(attempt));
  }

  private List<Delivery> tell(ToWorker message) {
    return tell(TERM, message);
  }

  /** What this one directive delivers. It leaves its answers in {@link #answers}. */
  private List<Delivery> tell(long term, ToWorker message) {
    delivered.clear();
    answers.clear();
    follower.onDirective(new CoordinatorDirective(term, message));
    return List.copyOf(delivered);
  }

  private static List<Delivery> toAll(Instruction instruction) {
    return Stream.of("task 0", "task 2", "sender 0")
        .map(to -> new Delivery(to, instruction))
        .toList();
  }

  private static Heartbeat heartbeat(long epoch, long attempt, boolean open) {
    return new Heartbeat(SPEC, ROLES, TERM, new WorkerProgress(epoch, attempt, open), 2);
  }

  private static Batch batch(long epoch, long attempt) {
    return new Batch(new Attempt(epoch, attempt), List.of(), List.of(new BucketMove(0, 0, 1)));
  }

  private static ToWorker copy(long attempt) {
    return new ToWorker.Copy(batch(0, attempt));
  }

  private static ToWorker resume(long attempt) {
    return new ToWorker.Resume(new Attempt(0, attempt));
  }

  private static ToWorker abort(long attempt) {
    return new ToWorker.Abort(new Attempt(0, attempt));
  }

  private final class Recorder implements CoordinatorFollower.Local {
    @Override
    public void toSender(int sender, Instruction instruction) {
      delivered.add(new Delivery("sender " + sender, instruction));
    }

    @Override
    public void toTask(int task, Instruction instruction) {
      delivered.add(new Delivery("task " + task, instruction));
    }
  }
}
