package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.persistence.typed.PersistenceId;
import akka.persistence.typed.RecoveryCompleted;
import akka.persistence.typed.javadsl.CommandHandler;
import akka.persistence.typed.javadsl.Effect;
import akka.persistence.typed.javadsl.EventHandler;
import akka.persistence.typed.javadsl.EventSourcedBehavior;
import akka.persistence.typed.javadsl.RetentionCriteria;
import akka.persistence.typed.javadsl.SignalHandler;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.FromPlanner;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.FromSession;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.FromWorker;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.SessionEnded;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.Tick;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.UserRequest;
import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Owns one operator's routing and epoch.
 *
 * <pre>
 * recovered --a heartbeat--&gt; in a {@link CoordinatorTerm} --a failed write, a newer term--&gt; stopped
 * </pre>
 *
 * <p>It never retries a write, since one that is reported failed may have succeeded. It stops, and
 * the next heartbeat starts a successor that reads what the journal really holds.
 */
public final class Coordinator
    extends EventSourcedBehavior<CoordinatorCommand, JournalEvent, CoordinatorState> {
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final int EVENTS_PER_SNAPSHOT = 100;

  /** The refusal of every request until a worker has been heard since the coordinator started. */
  public static final String NO_WORKER = "no worker of this operator is connected";

  private final ActorContext<CoordinatorCommand> context;
  private final CoordinatorEnvironment wiring;
  private final WorkerMessageReader reader;
  private final CommandStash stash;

  private @Nullable CoordinatorTerm term;
  private long heardMillis;

  private Coordinator(
      ActorContext<CoordinatorCommand> context, String address, CoordinatorEnvironment wiring) {
    super(PersistenceId.of("coordinator", address));
    this.context = context;
    this.wiring = wiring;
    this.reader = new WorkerMessageReader(address);
    this.stash = new CommandStash(context.getSelf());
  }

  public static Behavior<CoordinatorCommand> create(String address, CoordinatorEnvironment wiring) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  timers.startTimerWithFixedDelay(new Tick(), TICK);
                  Coordinator coordinator = new Coordinator(context, address, wiring);
                  return Behaviors.intercept(() -> coordinator.stash, coordinator);
                }));
  }

  @Override
  public @Nullable CoordinatorState emptyState() {
    return null;
  }

  @Override
  public EventHandler<CoordinatorState, JournalEvent> eventHandler() {
    return CoordinatorState::fold;
  }

  @Override
  public SignalHandler<CoordinatorState> signalHandler() {
    return newSignalHandlerBuilder()
        .onSignal(RecoveryCompleted.instance(), state -> stash.open())
        .build();
  }

  @Override
  public RetentionCriteria retentionCriteria() {
    return RetentionCriteria.snapshotEvery(EVENTS_PER_SNAPSHOT, 2).withDeleteEventsOnSnapshot();
  }

  @Override
  public CommandHandler<CoordinatorCommand, JournalEvent, CoordinatorState> commandHandler() {
    return newCommandHandlerBuilder()
        .forAnyState()
        .onCommand(FromWorker.class, this::onFrame)
        .onCommand(UserRequest.class, (state, request) -> onUserRequest(state, request))
        .onCommand(FromPlanner.class, this::onFromPlanner)
        .onCommand(
            FromSession.class,
            (state, from) -> inTerm(now -> now.migrations().onRequest(state, from.request())))
        .onCommand(
            SessionEnded.class,
            (state, ended) -> inTerm(now -> now.migrations().onSessionEnded(state)))
        .onCommand(Tick.class, (state, tick) -> inTerm(now -> onTick(now, state)))
        .build();
  }

  private Effect<JournalEvent, CoordinatorState> onFrame(
      @Nullable CoordinatorState state, FromWorker from) {
    ToCoordinator message =
        reader.read(from.frame(), state == null ? null : state.spec()).orElse(null);
    if (message instanceof Heartbeat heartbeat) {
      heardMillis = wiring.ticker().millis();
      if (state == null || term == null) {
        return start(state, heartbeat, from);
      } else if (heartbeat.term() > state.term()) {
        context.getLog().warn("{}: another coordinator has taken over", state.spec().id());
        return Effect().stop();
      }
    }
    if (message == null || state == null) {
      return Effect().none();
    }
    return inTerm(now -> now.onMessage(state, from.frame().worker(), from.link(), message));
  }

  private Effect<JournalEvent, CoordinatorState> start(
      @Nullable CoordinatorState state, Heartbeat heartbeat, FromWorker from) {
    // The clock keeps a term from recurring when the journal is lost.
    long last = Math.max(state == null ? 0 : state.term(), heartbeat.term());
    return effect(
        JournalEffect.journal(
            new JournalEvent.Started(Math.max(last + 1, heardMillis), heartbeat.spec()),
            started -> {
              term = new CoordinatorTerm(context, wiring, started);
              context.getSelf().tell(from);
            }));
  }

  private Effect<JournalEvent, CoordinatorState> onUserRequest(
      @Nullable CoordinatorState state, UserRequest<?> request) {
    if (state == null || term == null) {
      UserRequestHandler.refuse(request, NO_WORKER);
      return Effect().none();
    }
    return effect(new UserRequestHandler(term, state).answer(request));
  }

  private Effect<JournalEvent, CoordinatorState> onFromPlanner(
      CoordinatorState state, FromPlanner from) {
    return inTerm(
        now -> {
          now.scheduler().onPlannerReply(from.fragment(), wiring.ticker().millis());
          return now.advance(state);
        });
  }

  private JournalEffect onTick(CoordinatorTerm now, CoordinatorState state) {
    if (wiring.ticker().millis() - heardMillis <= WorkerRegistry.SILENCE_MILLIS) {
      wiring.watcher().accept(now.status(state));
    }
    return now.advance(state);
  }

  private Effect<JournalEvent, CoordinatorState> inTerm(
      Function<CoordinatorTerm, JournalEffect> handler) {
    return effect(term == null ? JournalEffect.NOTHING : handler.apply(term));
  }

  private Effect<JournalEvent, CoordinatorState> effect(JournalEffect outcome) {
    if (outcome.events().isEmpty()) {
      return Effect().none();
    }
    stash.close();
    return Effect()
        .persist(outcome.events())
        .thenRun(
            (CoordinatorState after) -> {
              outcome.then().accept(after);
              stash.open();
            });
  }
}
