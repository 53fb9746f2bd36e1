package io.evenkeel.controller.internal.coordinator;

import static java.util.Objects.requireNonNull;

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
import org.jspecify.annotations.Nullable;

/**
 * Owns one operator's routing and epoch.
 *
 * <pre>
 * awaiting a worker --a heartbeat, journalled as the start of a term--&gt; in a term
 * in a term         --a heartbeat from a newer term--&gt;                  stopped
 * either            --a failed write--&gt;                                 stopped
 * </pre>
 *
 * <p>{@link CoordinatorTerm} has the stages within a term.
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

  private Stage stage = new AwaitingWorker();

  /** Not part of the journalled state, since every restart must begin a new term. */
  private sealed interface Stage {
    Effect<JournalEvent, CoordinatorState> onCommand(
        @Nullable CoordinatorState state, CoordinatorCommand command);
  }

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
    return (state, command) -> stage.onCommand(state, command);
  }

  /** The journal is read, and may be empty. Only a heartbeat tells that the operator runs. */
  private final class AwaitingWorker implements Stage {
    @Override
    public Effect<JournalEvent, CoordinatorState> onCommand(
        @Nullable CoordinatorState state, CoordinatorCommand command) {
      if (command instanceof FromWorker from && read(state, from) instanceof Heartbeat heartbeat) {
        return effect(startTerm(state, heartbeat, from));
      } else if (command instanceof UserRequest<?> request) {
        UserRequestHandler.refuse(request, NO_WORKER);
      }
      return Effect().none();
    }

    private JournalEffect startTerm(
        @Nullable CoordinatorState state, Heartbeat heartbeat, FromWorker from) {
      long now = wiring.ticker().millis();
      long last = Math.max(state == null ? 0 : state.term(), heartbeat.term());
      // The clock keeps a term from recurring when the journal is lost.
      return JournalEffect.journal(
          new JournalEvent.Started(Math.max(last + 1, now), heartbeat.spec()),
          started -> {
            transition(this, new InTerm(new CoordinatorTerm(context, wiring, started)));
            context.getSelf().tell(from);
          });
    }
  }

  /** The term's start is in the journal, so there is a state. */
  private final class InTerm implements Stage {
    private final CoordinatorTerm term;
    private long heardMillis;

    InTerm(CoordinatorTerm term) {
      this.term = term;
      this.heardMillis = wiring.ticker().steadyMillis();
    }

    @Override
    public Effect<JournalEvent, CoordinatorState> onCommand(
        @Nullable CoordinatorState journalled, CoordinatorCommand command) {
      CoordinatorState state = requireNonNull(journalled);
      if (command instanceof FromWorker from) {
        return onFrame(state, from);
      } else if (command instanceof UserRequest<?> request) {
        return effect(new UserRequestHandler(term, state).answer(request));
      } else if (command instanceof FromPlanner from) {
        term.scheduler().onPlannerReply(from.fragment(), wiring.ticker().steadyMillis());
        return effect(term.advance(state));
      } else if (command instanceof FromSession from) {
        return effect(term.migrations().onRequest(state, from.request()));
      } else if (command instanceof SessionEnded) {
        return effect(term.migrations().onSessionEnded(state));
      } else if (command instanceof Tick) {
        return effect(onTick(state));
      }
      throw new IllegalArgumentException("a coordinator has no handler for " + command);
    }

    private Effect<JournalEvent, CoordinatorState> onFrame(
        CoordinatorState state, FromWorker from) {
      ToCoordinator message = read(state, from);
      if (message == null) {
        return Effect().none();
      } else if (message instanceof Heartbeat heartbeat) {
        heardMillis = wiring.ticker().steadyMillis();
        if (heartbeat.term() > state.term()) {
          context.getLog().warn("{}: another coordinator has taken over", state.spec().id());
          return Effect().stop();
        }
      }
      return effect(term.onMessage(state, from.frame().worker(), from.link(), message));
    }

    private JournalEffect onTick(CoordinatorState state) {
      if (wiring.ticker().steadyMillis() - heardMillis <= WorkerRegistry.SILENCE_MILLIS) {
        wiring.watcher().accept(term.status(state));
      }
      return term.advance(state);
    }
  }

  /** It follows a write, and {@link CommandStash} lets nothing change the stage meanwhile. */
  private void transition(AwaitingWorker from, InTerm to) {
    if (!stage.equals(from)) {
      throw new IllegalStateException("a coordinator has only one term");
    }
    stage = to;
    stash.onTermBegun();
  }

  private @Nullable ToCoordinator read(@Nullable CoordinatorState state, FromWorker from) {
    return reader.read(from.frame(), state == null ? null : state.spec()).orElse(null);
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
