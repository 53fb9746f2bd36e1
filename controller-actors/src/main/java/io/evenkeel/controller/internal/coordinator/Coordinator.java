package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.pattern.StatusReply;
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
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.GetStatus;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.Move;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.Rebalance;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.SessionEnded;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.Tick;
import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.planning.Step;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
  private static final String NO_WORKER = "no worker of this operator is connected";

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
        .onCommand(GetStatus.class, this::onGetStatus)
        .onCommand(Rebalance.class, this::onRebalance)
        .onCommand(Move.class, this::onMove)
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

  private Effect<Event, Ledger> onGetStatus(@Nullable Ledger ledger, GetStatus query) {
    if (ledger == null) {
      return Effect().reply(query.replyTo(), StatusReply.error(NO_WORKER));
    }
    OperatorStatus status =
        term != null
            ? term.status(ledger)
            : OperatorStatus.of(ledger, OperatorStatus.Phase.GATHERING, List.of(), NO_WORKER);
    return Effect().reply(query.replyTo(), StatusReply.success(status));
  }

  private Effect<Event, Ledger> onRebalance(Rebalance request) {
    if (term == null) {
      return Effect().reply(request.replyTo(), StatusReply.error(NO_WORKER));
    }
    term.balancer().force();
    return Effect().reply(request.replyTo(), StatusReply.ack());
  }

  private Effect<Event, Ledger> onMove(@Nullable Ledger ledger, Move request) {
    if (ledger == null || term == null) {
      return Effect().reply(request.replyTo(), StatusReply.error(NO_WORKER));
    }
    Map<Key, KeyMove> moves = new LinkedHashMap<>();
    for (TableEntry place : request.places()) {
      if (place.task() < 0 || place.task() >= ledger.spec().tasks()) {
        String cause = ledger.spec().id() + " has no task " + place.task();
        return Effect().reply(request.replyTo(), StatusReply.error(cause));
      }
      int from = ledger.routing().taskOf(place.key());
      moves.put(place.key(), new KeyMove(place.key(), from, place.task()));
    }
    term.balancer().enqueue(List.of(new Step(List.copyOf(moves.values()), List.of(), 0, 0)));
    request.replyTo().tell(StatusReply.ack());
    return inTerm(now -> now.advance(ledger));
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
