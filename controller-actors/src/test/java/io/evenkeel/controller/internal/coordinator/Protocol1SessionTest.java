package io.evenkeel.controller.internal.coordinator;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.Effect;
import akka.actor.testkit.typed.javadsl.BehaviorTestKit;
import akka.actor.testkit.typed.javadsl.TestInbox;
import io.evenkeel.controller.internal.ManualClock;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.controller.internal.session.MigrationSession.Abort;
import io.evenkeel.controller.internal.session.MigrationSession.AllPaused;
import io.evenkeel.controller.internal.session.MigrationSession.Broadcast;
import io.evenkeel.controller.internal.session.MigrationSession.Commit;
import io.evenkeel.controller.internal.session.MigrationSession.Decided;
import io.evenkeel.controller.internal.session.MigrationSession.Request;
import io.evenkeel.controller.internal.session.MigrationSession.Settled;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Protocol1.ChunkAck;
import io.evenkeel.protocol.internal.message.Protocol1.Draining;
import io.evenkeel.protocol.internal.message.Protocol1.Paused;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Ack;
import io.evenkeel.protocol.internal.message.ToCoordinator.Failed;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A session as workers of protocol 1 drive it. Two senders and four tasks. Task 0 loses a bucket
 * each to tasks 1 and 2; task 3 has no part.
 */
class Protocol1SessionTest {
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("t", "o", "r"), 4, 2, OperatorSettings.DEFAULTS);
  private static final long TIMEOUT = SPEC.settings().limits().timeoutMillis();
  private static final Attempt ATTEMPT = new Attempt(0, 7);
  private static final Attempt EARLIER = new Attempt(0, 6);
  private static final Batch BATCH =
      new Batch(ATTEMPT, List.of(), List.of(new BucketMove(0, 0, 1), new BucketMove(4, 0, 2)));
  private static final Request PAUSE = new Broadcast(new ToWorker.Pause(BATCH));
  private static final Request RESUME = new Broadcast(new ToWorker.Resume(ATTEMPT));

  private final ManualClock clock = new ManualClock();
  private final TestInbox<Request> coordinator = TestInbox.create();
  private final Protocol1Relay relay =
      new Protocol1Relay(
          new WorkerMessenger("t/o", 1, new WorkerRegistry(SPEC), new UnconfirmedWorkers()));
  private final BehaviorTestKit<MigrationSession.Command> session =
      BehaviorTestKit.create(relay.newSession(BATCH, SPEC, clock, coordinator.getRef()));

  private final MigrationSession.Command tick =
      (MigrationSession.Command) session.expectEffectClass(Effect.TimerScheduled.class).msg();

  @BeforeEach
  void beginsWithThePause() {
    assertThat(coordinator.getAllReceived()).containsExactly(PAUSE);
  }

  @Test
  void proposesTheCommitOnceEverySenderHasPausedAndEveryGainingTaskHasAcked() {
    assertThat(hear(new Paused(ATTEMPT, 0))).isEmpty();
    assertThat(hear(new Paused(ATTEMPT, 1))).containsExactly(new AllPaused());
    assertThat(hear(new Ack(ATTEMPT, 1, 3, 30))).isEmpty();
    assertThat(hear(new Ack(ATTEMPT, 2, 4, 40))).containsExactly(new Commit(ATTEMPT, 7, 70));
  }

  @Test
  void acksThatOvertakeASendersAnswerAreKeptButDoNotCommit() {
    assertThat(hear(new Ack(ATTEMPT, 1, 3, 30), new Ack(ATTEMPT, 2, 4, 40), new Paused(ATTEMPT, 0)))
        .isEmpty();
    assertThat(hear(new Paused(ATTEMPT, 1)))
        .containsExactly(new AllPaused(), new Commit(ATTEMPT, 7, 70));
  }

  @Test
  void doubledAnswersAndThoseOfOtherAttemptsOrTasksCountForNothing() {
    assertThat(hear(new Paused(ATTEMPT, 0), new Paused(ATTEMPT, 0), new Paused(EARLIER, 1)))
        .isEmpty();
    hear(new Paused(ATTEMPT, 1), new Ack(ATTEMPT, 1, 3, 30));
    assertThat(
            hear(
                new Ack(ATTEMPT, 1, 9, 90),
                new Ack(EARLIER, 2, 9, 90),
                new Ack(ATTEMPT, 3, 9, 90),
                new Failed(EARLIER, 2, "old")))
        .isEmpty();
    assertThat(hear(new Ack(ATTEMPT, 2, 4, 40))).containsExactly(new Commit(ATTEMPT, 7, 70));
  }

  @Test
  void repeatsThePauseUntilTheTimeoutAndThenNamesTheSilentSender() {
    hear(new Paused(ATTEMPT, 0));
    assertThat(after(TIMEOUT - 1)).containsExactly(PAUSE);
    assertThat(after(1)).containsExactly(new Abort(ATTEMPT, "sender 1 did not pause in time"));
  }

  @Test
  void drainingAndShippingPutOffTheTimeoutOnlyWhileTheyAdvance() {
    pauseAll();
    after(TIMEOUT - 1);
    hear(new Draining(ATTEMPT, 0, 100));
    assertThat(after(TIMEOUT - 1)).containsExactly(PAUSE);
    hear(new ChunkAck(ATTEMPT, 0, 1, 1));
    assertThat(after(TIMEOUT - 1)).containsExactly(PAUSE);
    hear(
        new Draining(ATTEMPT, 0, 100),
        new ChunkAck(ATTEMPT, 0, 1, 1),
        new Draining(EARLIER, 0, 200));
    assertThat(after(1))
        .containsExactly(new Abort(ATTEMPT, "the state for task 1, 2 did not arrive in time"));
  }

  @Test
  void aLateCountFromAnEarlierAttemptDoesNotHideThisOnesProgress() {
    pauseAll();
    hear(new ChunkAck(EARLIER, 0, 1, 50));
    after(TIMEOUT - 1);
    hear(new ChunkAck(ATTEMPT, 0, 1, 1));

    assertThat(after(TIMEOUT - 1)).containsExactly(PAUSE);
  }

  @Test
  void endlessProgressStillEndsAfterTenTimeouts() {
    pauseAll();
    for (int half = 1; half < 20; half++) {
      assertThat(after(TIMEOUT / 2)).containsExactly(PAUSE);
      hear(new Draining(ATTEMPT, 0, half));
    }
    assertThat(after(TIMEOUT / 2)).singleElement().isInstanceOf(Abort.class);
  }

  @Test
  void aFailedTaskAbortsAndNoSecondOutcomeIsProposed() {
    pauseAll();
    assertThat(hear(new Failed(ATTEMPT, 0, "no serializer")))
        .containsExactly(new Abort(ATTEMPT, "task 0: no serializer"));
    assertThat(hear(new Ack(ATTEMPT, 1, 1, 1), new Ack(ATTEMPT, 2, 1, 1))).isEmpty();
    assertThat(after(TIMEOUT)).isEmpty();
  }

  @Test
  void workersHearTheJournalsOutcomeAndNotTheProposal() {
    proposeCommit();
    assertThat(after(TIMEOUT)).isEmpty();
    assertThat(tell(new Decided(false)))
        .containsExactly(new Broadcast(new ToWorker.Abort(ATTEMPT)));
  }

  @Test
  void theCoordinatorCanAbortBeforeAnyProposal() {
    assertThat(tell(new Decided(false)))
        .containsExactly(new Broadcast(new ToWorker.Abort(ATTEMPT)));
  }

  @Test
  void repeatsTheOutcomeUntilAllWithAPartHaveHeardIt() {
    proposeCommit();
    assertThat(tell(new Decided(true))).containsExactly(RESUME);
    tell(new Settled(new WorkerRoles(List.of(0, 1), List.of(1, 2), false)));
    assertThat(after(1)).containsExactly(RESUME);
    tell(new Settled(new WorkerRoles(List.of(), List.of(0), false)));
    assertThat(session.isAlive()).isFalse();
  }

  @Test
  void aWorkerThatNeverHearsTheOutcomeHoldsTheSessionForOneTimeout() {
    proposeCommit();
    after(TIMEOUT);
    tell(new Decided(true));
    assertThat(after(TIMEOUT - 1)).containsExactly(RESUME);
    assertThat(after(1)).isEmpty();
    assertThat(session.isAlive()).isFalse();
  }

  private void pauseAll() {
    hear(new Paused(ATTEMPT, 0), new Paused(ATTEMPT, 1));
  }

  private void proposeCommit() {
    pauseAll();
    hear(new Ack(ATTEMPT, 1, 1, 1), new Ack(ATTEMPT, 2, 1, 1));
  }

  private List<Request> hear(ToCoordinator... messages) {
    for (ToCoordinator message : messages) {
      relay.translate(message, true).map(MigrationSession.Heard::new).ifPresent(session::run);
    }
    return coordinator.getAllReceived();
  }

  private List<Request> after(long millis) {
    clock.pass(millis);
    return tell(tick);
  }

  private List<Request> tell(MigrationSession.Command command) {
    session.run(command);
    return coordinator.getAllReceived();
  }
}
