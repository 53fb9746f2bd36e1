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
import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Owns one operator's routing and epoch.
 *
 * <pre>
 * recovered --a heartbeat--&gt; in a {@link Term} --a failed write, a newer term--&gt; stopped
 * </pre>
 *
 * <p>It never retries a write, since one that is reported failed may have succeeded. It stops, and
 * the next heartbeat starts a successor that reads what the journal really holds.
 */
public final class Coordinator extends EventSourcedBehavior<CoordinatorCommand, Event, Ledger> {
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final int EVENTS_PER_SNAPSHOT = 100;

  /** The refusal of every request until a worker has been heard since the coordinator started. */
  public static final String NO_WORKER = "no worker of this operator is connected";

  private final ActorContext<CoordinatorCommand> context;
  private final Wiring wiring;
  private final Inbox inbox;
  private final Turnstile turnstile;

  private @Nullable Term term;
  private long heardMillis;

  private Coordinator(ActorContext<CoordinatorCommand> context, String address, Wiring wiring) {
    super(PersistenceId.of("coordinator", address));
    this.context = context;
    this.wiring = wiring;
    this.inbox = new Inbox(address);
    this.turnstile = new Turnstile(context.getSelf());
  }

  public static Behavior<CoordinatorCommand> create(String address, Wiring wiring) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  timers.startTimerWithFixedDelay(new Tick(), TICK);
                  Coordinator coordinator = new Coordinator(context, address, wiring);
                  return Behaviors.intercept(() -> coordinator.turnstile, coordinator);
                }));
  }

  @Override
  public @Nullable Ledger emptyState() {
    return null;
  }

  @Override
  public EventHandler<Ledger, Event> eventHandler() {
    return Ledger::fold;
  }

  @Override
  public SignalHandler<Ledger> signalHandler() {
    return newSignalHandlerBuilder()
        .onSignal(RecoveryCompleted.instance(), ledger -> turnstile.open())
        .build();
  }

  @Override
  public RetentionCriteria retentionCriteria() {
    return RetentionCriteria.snapshotEvery(EVENTS_PER_SNAPSHOT, 2).withDeleteEventsOnSnapshot();
  }

  @Override
  public CommandHandler<CoordinatorCommand, Event, Ledger> commandHandler() {
    return newCommandHandlerBuilder()
        .forAnyState()
        .onCommand(FromWorker.class, this::onFrame)
        .onCommand(UserRequest.class, (ledger, request) -> onUserRequest(ledger, request))
        .onCommand(FromPlanner.class, this::onFromPlanner)
        .onCommand(
            FromSession.class,
            (ledger, from) -> inTerm(now -> now.migrations().onRequest(ledger, from.request())))
        .onCommand(
            SessionEnded.class,
            (ledger, ended) -> inTerm(now -> now.migrations().onSessionEnded(ledger)))
        .onCommand(Tick.class, (ledger, tick) -> inTerm(now -> onTick(now, ledger)))
        .build();
  }

  private Effect<Event, Ledger> onFrame(@Nullable Ledger ledger, FromWorker from) {
    ToCoordinator message =
        inbox.read(from.frame(), ledger == null ? null : ledger.spec()).orElse(null);
    if (message instanceof Heartbeat heartbeat) {
      heardMillis = wiring.ticker().millis();
      if (ledger == null || term == null) {
        return start(ledger, heartbeat, from);
      } else if (heartbeat.term() > ledger.term()) {
        context.getLog().warn("{}: another coordinator has taken over", ledger.spec().id());
        return Effect().stop();
      }
    }
    if (message == null || ledger == null) {
      return Effect().none();
    }
    return inTerm(now -> now.onMessage(ledger, from.frame().worker(), from.link(), message));
  }

  private Effect<Event, Ledger> start(
      @Nullable Ledger ledger, Heartbeat heartbeat, FromWorker from) {
    // The clock keeps a term from recurring when the journal is lost.
    long last = Math.max(ledger == null ? 0 : ledger.term(), heartbeat.term());
    return effect(
        Outcome.journal(
            new Event.Started(Math.max(last + 1, heardMillis), heartbeat.spec()),
            started -> {
              term = new Term(context, wiring, started);
              context.getSelf().tell(from);
            }));
  }

  private Effect<Event, Ledger> onUserRequest(@Nullable Ledger ledger, UserRequest<?> request) {
    if (ledger == null || term == null) {
      Desk.refuse(request, NO_WORKER);
      return Effect().none();
    }
    return effect(new Desk(term, ledger).answer(request));
  }

  private Effect<Event, Ledger> onFromPlanner(Ledger ledger, FromPlanner from) {
    return inTerm(
        now -> {
          now.balancer().onPlannerReply(from.fragment(), wiring.ticker().millis());
          return now.advance(ledger);
        });
  }

  private Outcome onTick(Term now, Ledger ledger) {
    if (wiring.ticker().millis() - heardMillis <= Roster.SILENCE_MILLIS) {
      wiring.watcher().accept(now.status(ledger));
    }
    return now.advance(ledger);
  }

  private Effect<Event, Ledger> inTerm(Function<Term, Outcome> handler) {
    return effect(term == null ? Outcome.NOTHING : handler.apply(term));
  }

  private Effect<Event, Ledger> effect(Outcome outcome) {
    if (outcome.events().isEmpty()) {
      return Effect().none();
    }
    turnstile.close();
    return Effect()
        .persist(outcome.events())
        .thenRun(
            (Ledger after) -> {
              outcome.then().accept(after);
              turnstile.open();
            });
  }
}
