package io.evenkeel.controller.internal.coordinator;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.BehaviorTestKit;
import akka.actor.testkit.typed.javadsl.TestInbox;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.controller.internal.ManualClock;
import io.evenkeel.controller.internal.coordinator.OperatorStatus.Phase;
import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.controller.internal.planning.PlannedBatch;
import io.evenkeel.controller.internal.planning.PlannerActor;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The test plays the journal and the workers. Most workers run one sender and one task. */
class CoordinatorTermTest {
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("t", "o", "r"), 2, 2, OperatorSettings.DEFAULTS);
  private static final long TERM = 100;
  private static final Routing FIRST = Routing.initial(2);
  private static final Batch BATCH =
      new Batch(new Attempt(0, 1), List.of(), List.of(new BucketMove(0, 0, 1)), null);
  private static final Routing COMMITTED = FIRST.after(BATCH);
  private static final WorkerRoles ALL_ROLES = new WorkerRoles(List.of(0, 1), List.of(0, 1), false);

  private final Worker left = new Worker(1, 0);
  private final Worker right = new Worker(2, 1);
  private final List<JournalEvent> journal = new ArrayList<>();
  private final Queue<Consumer<ActorContext<CoordinatorCommand>>> turns = new ArrayDeque<>();

  /** Akka lets a context be used only while its actor handles a message. */
  private final BehaviorTestKit<CoordinatorCommand> actor =
      BehaviorTestKit.create(
          Behaviors.receive(
              (context, command) -> {
                turns.remove().accept(context);
                return Behaviors.same();
              }));

  private CoordinatorState state =
      requireNonNull(CoordinatorState.fold(null, new JournalEvent.Started(TERM, SPEC)));
  private CoordinatorTerm term;

  @BeforeEach
  void start() {
    CoordinatorEnvironment environment =
        new CoordinatorEnvironment(
            new ManualClock(), TestInbox.<PlannerActor.Ask>create().getRef(), status -> {});
    inTurn(context -> term = new CoordinatorTerm(context, environment, state));
  }

  @Test
  void decidesNothingUntilEverySenderAndTaskHasAnswered() {
    queueAMove();
    left.beat(null);
    run(() -> term.advance(state));
    assertThat(journal).isEmpty();
    assertThat(left.heard()).isEmpty();
    assertThat(phase()).isEqualTo(Phase.GATHERING);
  }

  @Test
  void aWorkerThatStillObeysAnEarlierTermIsToldOfThisOneAndDoesNotCount() {
    left.beat(settled(0, 0));
    right.say(new ToCoordinator.Heartbeat(SPEC, right.roles, TERM - 1, settled(0, 0), 2));
    assertThat(right.heard()).containsExactly(new ToWorker.Announce());
    assertThat(journal).isEmpty();
  }

  @Test
  void newWorkersGetTheRoutingOnlyOnceAllHaveAnsweredARollCall() {
    left.beat(null);
    right.beat(null);
    assertThat(left.heard()).containsExactly(new ToWorker.RollCall());
    left.beat(null);
    assertThat(left.heard()).isEmpty();
    assertThat(phase()).isEqualTo(Phase.GATHERING);
    right.beat(null);
    assertThat(left.heard()).containsExactly(new ToWorker.Sync(FIRST, TERM));
    assertThat(phase()).isEqualTo(Phase.IDLE);
  }

  @Test
  void aMigrationThatNoWorkerSawCommitIsAborted() {
    write(new JournalEvent.Began(BATCH, 0));
    left.beat(new WorkerProgress(0, 1, true));
    right.beat(new WorkerProgress(0, 1, true));
    assertThat(state.history().aborts()).isOne();
    assertThat(left.heard()).containsExactly(new ToWorker.Sync(FIRST, TERM));
  }

  @Test
  void aCommitThatTheJournalLostIsTakenFromTheWorkerThatSawIt() {
    write(new JournalEvent.Began(BATCH, 0));
    left.beat(new WorkerProgress(0, 1, true));
    right.beat(settled(1, 1));
    assertThat(right.heard()).containsExactly(new ToWorker.SendRouting());
    left.say(new ToCoordinator.RoutingCopy(FIRST));
    assertThat(phase()).isEqualTo(Phase.GATHERING);
    right.say(new ToCoordinator.RoutingCopy(COMMITTED));
    assertThat(state.history().aborts()).isZero();
    assertThat(left.heard()).containsExactly(new ToWorker.Sync(COMMITTED, TERM));
  }

  @Test
  void aSoleWorkerHearsOfTheCommitThatItAwaits() {
    write(new JournalEvent.Began(BATCH, 0));
    write(new JournalEvent.Committed(BATCH.attempt(), 0, 0, 0));
    Worker sole = new Worker(3, ALL_ROLES);

    sole.beat(new WorkerProgress(0, 1, true));

    assertThat(sole.heard()).containsExactly(new ToWorker.Sync(COMMITTED, TERM));
  }

  @Test
  void aSoleWorkerKeepsItsRoutingIfTheJournalHasGoneOnWithoutIt() {
    write(new JournalEvent.Reconciled(50, COMMITTED));
    Worker sole = new Worker(3, ALL_ROLES);

    sole.beat(new WorkerProgress(0, 1, true));
    sole.say(new ToCoordinator.RoutingCopy(FIRST));

    assertThat(sole.heard())
        .containsExactly(new ToWorker.SendRouting(), new ToWorker.Sync(FIRST, TERM));
  }

  @Test
  void whileServingOnlyAWorkerThatIsBehindIsAnswered() {
    serve();
    left.beat(settled(0, TERM));
    right.beat(settled(0, 0));
    assertThat(left.heard()).isEmpty();
    assertThat(right.heard()).containsExactly(new ToWorker.Sync(FIRST, TERM));
  }

  @Test
  void whileServingNoWorkerCanReplaceTheRouting() {
    serve();
    right.beat(settled(1, TERM));
    right.say(new ToCoordinator.RoutingCopy(COMMITTED));
    assertThat(journal).isEmpty();
  }

  @Test
  void aRestartedWorkerAbortsTheMigrationAndWaitsUntilAnOlderOneVouches() {
    serve();
    queueAMove();
    run(() -> term.advance(state));
    assertThat(phase()).isEqualTo(Phase.MIGRATING);
    Worker successor = new Worker(3, 1);
    successor.beat(null);
    assertThat(term.status(state).lastAbort()).isEqualTo("a worker restarted");
    assertThat(successor.heard()).containsExactly(new ToWorker.RollCall());
    left.beat(settled(0, state.attempt()));
    assertThat(successor.heard()).containsExactly(new ToWorker.Sync(FIRST, state.attempt()));
  }

  @Test
  void aReplacedWorkerIsNoLongerHeard() {
    serve();
    new Worker(3, 1).beat(null);
    journal.clear();
    left.heard();
    right.beat(null);
    right.say(new MarkersWanted(1));
    assertThat(journal).isEmpty();
    assertThat(right.heard()).isEmpty();
    assertThat(left.heard()).isEmpty();
  }

  @Test
  void aFlagGoesOnlyToWorkersThatHaveNoTask() {
    Worker tasks = new Worker(3, new WorkerRoles(List.of(0), List.of(0, 1), false));
    Worker apart = new Worker(4, new WorkerRoles(List.of(1), List.of(), false));
    tasks.beat(settled(0, 0));
    apart.beat(settled(0, 0));
    tasks.heard();
    apart.heard();
    TaskFlag flag = new TaskFlag(0, TaskFlag.Kind.CONGESTED, 1);

    tasks.say(flag);

    assertThat(apart.heard()).containsExactly(flag);
    assertThat(tasks.heard()).isEmpty();
  }

  @Test
  void aWorkerThatJoinsWithALaterCommitSendsTheTermBackToGathering() {
    serve();
    Worker ahead = new Worker(3, 1);
    ahead.beat(settled(1, TERM + 5));
    assertThat(phase()).isEqualTo(Phase.GATHERING);
    ahead.beat(settled(1, TERM + 5));
    assertThat(ahead.heard()).containsExactly(new ToWorker.SendRouting());
    ahead.say(new ToCoordinator.RoutingCopy(COMMITTED));
    assertThat(left.heard()).containsExactly(new ToWorker.Sync(COMMITTED, TERM + 6));
    assertThat(phase()).isEqualTo(Phase.IDLE);
  }

  private void serve() {
    left.beat(settled(0, 0));
    right.beat(settled(0, 0));
    assertThat(phase()).isEqualTo(Phase.IDLE);
    left.heard();
    right.heard();
    journal.clear();
  }

  private void queueAMove() {
    term.scheduler().enqueue(List.of(PlannedBatch.of(List.of(new KeyMove(Key.of("key"), 0, 1)))));
  }

  private Phase phase() {
    return term.status(state).phase();
  }

  /** Does as the coordinator does: journals the events, and only then acts. */
  private void run(Supplier<JournalEffect> step) {
    inTurn(
        context -> {
          JournalEffect effect = step.get();
          effect.events().forEach(this::write);
          effect.then().accept(state);
        });
  }

  private void inTurn(Consumer<ActorContext<CoordinatorCommand>> work) {
    turns.add(work);
    actor.run(new CoordinatorCommand.Tick());
  }

  private void write(JournalEvent event) {
    journal.add(event);
    state = requireNonNull(CoordinatorState.fold(state, event));
  }

  private static WorkerProgress settled(long epoch, long attempt) {
    return new WorkerProgress(epoch, attempt, false);
  }

  private final class Worker {
    private final long id;
    private final WorkerRoles roles;
    private final TestInbox<Frame> link = TestInbox.create();

    Worker(long id, int index) {
      this(id, new WorkerRoles(List.of(index), List.of(index), true));
    }

    Worker(long id, WorkerRoles roles) {
      this.id = id;
      this.roles = roles;
    }

    void beat(@Nullable WorkerProgress progress) {
      say(new ToCoordinator.Heartbeat(SPEC, roles, TERM, progress, 2));
    }

    void say(ToCoordinator message) {
      run(() -> term.onMessage(state, id, link.getRef(), message));
    }

    /** What it has been sent since the last call. */
    List<ToWorker> heard() {
      FragmentAssembler<CoordinatorDirective> assembler =
          new FragmentAssembler<>(CoordinatorDirective.class);
      return link.getAllReceived().stream()
          .flatMap(frame -> assembler.add(frame.fragment()).stream())
          .map(CoordinatorDirective::message)
          .toList();
    }
  }
}
