package io.evenkeel.controller.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.BehaviorTestKit;
import akka.actor.testkit.typed.javadsl.TestInbox;
import io.evenkeel.controller.internal.ManualClock;
import io.evenkeel.controller.internal.session.MigrationSession.Abort;
import io.evenkeel.controller.internal.session.MigrationSession.AllPaused;
import io.evenkeel.controller.internal.session.MigrationSession.Broadcast;
import io.evenkeel.controller.internal.session.MigrationSession.Commit;
import io.evenkeel.controller.internal.session.MigrationSession.Confirm;
import io.evenkeel.controller.internal.session.MigrationSession.Confirmed;
import io.evenkeel.controller.internal.session.MigrationSession.Decided;
import io.evenkeel.controller.internal.session.MigrationSession.Following;
import io.evenkeel.controller.internal.session.MigrationSession.Request;
import io.evenkeel.controller.internal.session.MigrationSession.Settled;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Ack;
import io.evenkeel.protocol.internal.message.ToCoordinator.Copied;
import io.evenkeel.protocol.internal.message.ToCoordinator.Failed;
import io.evenkeel.protocol.internal.message.ToCoordinator.Frozen;
import io.evenkeel.protocol.internal.message.ToCoordinator.Working;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two senders and four tasks. Tasks 0 and 3 lose a bucket each, to tasks 1 and 2. */
class MigrationSessionTest {
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("t", "o", "r"), 4, 2, OperatorSettings.DEFAULTS);
  private static final long TIMEOUT = SPEC.settings().limits().timeoutMillis();
  private static final Attempt ATTEMPT = new Attempt(0, 7);
  private static final Attempt EARLIER = new Attempt(0, 6);
  private static final Batch BATCH =
      new Batch(ATTEMPT, List.of(), List.of(new BucketMove(0, 0, 1), new BucketMove(3, 3, 2)));
  private static final Request COPY = new Broadcast(new ToWorker.Copy(BATCH));
  private static final Request PAUSE = new Broadcast(new ToWorker.Pause(BATCH));

  private final ManualClock clock = new ManualClock();
  private final TestInbox<Request> coordinator = TestInbox.create();
  private final BehaviorTestKit<MigrationSession.Command> session =
      BehaviorTestKit.create(MigrationSession.create(BATCH, SPEC, clock, coordinator.getRef()));

  @BeforeEach
  void beginsWithTheCopy() {
    assertThat(coordinator.getAllReceived()).containsExactly(COPY);
  }

  @Test
  void pausesOnlyOnceEverySenderTakesPartEveryGainerHasItsCopyAndTheJournalHasAnswered() {
    assertThat(hear(new Copied(ATTEMPT, 1), new Copied(ATTEMPT, 2))).isEmpty();
    assertThat(follow(0)).isEmpty();
    assertThat(follow(1)).containsExactly(new Confirm(ATTEMPT));
    assertThat(after(1)).containsExactly(COPY);

    assertThat(tell(new Confirmed())).containsExactly(PAUSE);
  }

  @Test
  void proposesTheCommitOnceEveryLoserHasFrozenAndEveryGainerHasAcked() {
    pause();
    assertThat(
            hear(
                new Ack(ATTEMPT, 1, 3, 30),
                new Frozen(ATTEMPT, 0),
                new Frozen(ATTEMPT, 0),
                new Frozen(EARLIER, 3)))
        .isEmpty();
    assertThat(hear(new Frozen(ATTEMPT, 3), new Ack(EARLIER, 2, 9, 90)))
        .containsExactly(new AllPaused());

    assertThat(hear(new Ack(ATTEMPT, 2, 4, 40))).containsExactly(new Commit(ATTEMPT, 7, 70));
  }

  @Test
  void aSilentSenderAbortsTheBatchBeforeAnyKeyIsPaused() {
    follow(0);
    hear(new Copied(ATTEMPT, 1), new Copied(ATTEMPT, 2));

    assertThat(after(TIMEOUT - 1)).containsExactly(COPY);
    assertThat(after(1)).containsExactly(new Abort(ATTEMPT, "sender 1 did not answer in time"));
  }

  @Test
  void onlyThisAttemptsWorkPutsOffTheCopysTimeout() {
    follow(0, 1);
    hear(new Copied(ATTEMPT, 1));
    after(TIMEOUT - 1);
    hear(new Working(ATTEMPT, 2));
    assertThat(after(TIMEOUT - 1)).containsExactly(COPY);

    follow(0, 1);
    hear(new Working(EARLIER, 2), new Copied(EARLIER, 2), new Copied(ATTEMPT, 1));
    assertThat(after(1))
        .containsExactly(new Abort(ATTEMPT, "the state for task 2 did not arrive in time"));
  }

  @Test
  void aJournalThatDoesNotAnswerPausesNoKey() {
    copy();

    assertThat(after(TIMEOUT))
        .containsExactly(new Abort(ATTEMPT, "the journal did not answer in time"));
    assertThat(tell(new Confirmed())).isEmpty();
  }

  @Test
  void repeatsThePauseUntilTheTimeoutAndThenNamesTheSilentLoser() {
    pause();
    hear(new Frozen(ATTEMPT, 0));

    assertThat(after(TIMEOUT - 1)).containsExactly(PAUSE);
    assertThat(after(1)).containsExactly(new Abort(ATTEMPT, "task 3 did not pause in time"));
  }

  @Test
  void aTaskThatFailsDuringTheCopyAbortsTheBatch() {
    assertThat(hear(new Failed(ATTEMPT, 0, "no serializer")))
        .containsExactly(new Abort(ATTEMPT, "task 0: no serializer"));
    assertThat(tell(new Decided(false)))
        .containsExactly(new Broadcast(new ToWorker.Abort(ATTEMPT)));

    tell(new Settled(new WorkerRoles(List.of(0, 1), List.of(0, 1, 2, 3), false)));
    assertThat(session.isAlive()).isFalse();
  }

  private void copy() {
    follow(0, 1);
    hear(new Copied(ATTEMPT, 1), new Copied(ATTEMPT, 2));
  }

  private void pause() {
    copy();
    tell(new Confirmed());
  }

  private List<Request> follow(Integer... senders) {
    return tell(new Following(new WorkerRoles(List.of(senders), List.of(), false)));
  }

  private List<Request> hear(ToCoordinator... messages) {
    for (ToCoordinator message : messages) {
      session.run(new MigrationSession.Heard(message));
    }
    return coordinator.getAllReceived();
  }

  private List<Request> after(long millis) {
    clock.pass(millis);
    return tell(new MigrationSession.Tick());
  }

  private List<Request> tell(MigrationSession.Command command) {
    session.run(command);
    return coordinator.getAllReceived();
  }
}
