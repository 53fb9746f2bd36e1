package io.evenkeel.controller.internal.coordinator;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.ActorContext;
import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.DesiredState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.controller.internal.planning.MigrationScheduler;
import io.evenkeel.controller.internal.planning.PlannedBatch;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Starts a coordinator's sessions, one at a time, and journals how each ends. */
final class MigrationSupervisor {
  /** A cause may quote a user's exception, and a hundred of them must fit in one message. */
  private static final int MAX_CAUSE = 600;

  private final ActorContext<CoordinatorCommand> context;
  private final TimeSource ticker;
  private final MigrationScheduler scheduler;
  private final WorkerMessenger messenger;
  private final OperatorMeter meter;
  private final Protocol1Relay relay;
  private final ActorRef<MigrationSession.Request> requests;

  private @Nullable ActorRef<MigrationSession.Command> session;
  private long beganMillis;
  private MigrationSession.Phase phase = MigrationSession.Phase.PAUSING;

  MigrationSupervisor(
      ActorContext<CoordinatorCommand> context,
      TimeSource ticker,
      MigrationScheduler scheduler,
      WorkerMessenger messenger,
      OperatorMeter meter) {
    this.context = context;
    this.ticker = ticker;
    this.scheduler = scheduler;
    this.messenger = messenger;
    this.meter = meter;
    this.relay = new Protocol1Relay(messenger);
    this.requests =
        context.messageAdapter(MigrationSession.Request.class, CoordinatorCommand.FromSession::new);
  }

  boolean running() {
    return session != null;
  }

  /** Begins the next batch, if one is due and none is running. */
  JournalEffect advance(CoordinatorState state) {
    if (session != null) {
      return JournalEffect.NOTHING;
    }
    DesiredState.Scale scale = state.wishes().scale();
    if (scale != null && scheduler.finished(scale)) {
      return JournalEffect.journal(
          new JournalEvent.Wished(state.wishes().with(null)), scaled -> {});
    }
    return scheduler
        .next(state, ticker.steadyMillis())
        .map(step -> begin(state, step))
        .orElse(JournalEffect.NOTHING);
  }

  /** The running session's phase. */
  MigrationSession.@Nullable Phase phase() {
    return session == null ? null : phase;
  }

  /** Shows the session how far the tasks are. */
  void onMessage(ToCoordinator message) {
    Optional<ToCoordinator> meant =
        messenger.protocol() == 1
            ? relay.translate(message, session != null)
            : Optional.of(message);
    if (session != null && meant.isPresent()) {
      session.tell(new MigrationSession.Heard(meant.get()));
    }
  }

  void onHeartbeat(CoordinatorState state, ToCoordinator.Heartbeat heartbeat) {
    WorkerProgress standing = heartbeat.standing();
    if (session != null && standing != null && standing.attempt() >= state.attempt()) {
      session.tell(
          standing.hasSettled(state.attempt())
              ? new MigrationSession.Settled(heartbeat.parties())
              : new MigrationSession.Following(heartbeat.parties()));
    }
  }

  JournalEffect onRequest(CoordinatorState state, MigrationSession.Request request) {
    if (context.getLog().isDebugEnabled()) {
      Object step =
          request instanceof MigrationSession.Broadcast broadcast ? broadcast.message() : request;
      context.getLog().debug("{}: {}", state.spec().id(), step.getClass().getSimpleName());
    }
    if (request instanceof MigrationSession.Broadcast broadcast) {
      messenger.toAll(broadcast.message());
    } else if (request instanceof MigrationSession.Confirm confirm
        && state.isOpen(confirm.attempt())) {
      // Recovery skips a batch that has already begun, so this write only proves the journal.
      return JournalEffect.journal(
          requireNonNull(state.open()),
          confirmed -> {
            meter.onPaused();
            tellSession(MigrationSession.Phase.PAUSING, new MigrationSession.Confirmed());
          });
    } else if (request instanceof MigrationSession.AllPaused && state.open() != null) {
      phase = MigrationSession.Phase.MIGRATING;
    } else if (request instanceof MigrationSession.Commit done && state.isOpen(done.attempt())) {
      return JournalEffect.journal(
          new JournalEvent.Committed(done.attempt(), ticker.millis(), done.keys(), done.bytes()),
          committed -> {
            meter.onDecided();
            scheduler.onCommitted(beganMillis, ticker.steadyMillis(), done.bytes());
            tellSession(MigrationSession.Phase.RESUMING, new MigrationSession.Decided(true));
          });
    } else if (request instanceof MigrationSession.Abort abort && state.isOpen(abort.attempt())) {
      return abort(state, abort.cause());
    }
    return JournalEffect.NOTHING;
  }

  JournalEffect onSessionEnded(CoordinatorState state) {
    session = null;
    return state.open() == null ? advance(state) : abort(state, "its session failed");
  }

  /** Aborts the open migration, which there must be. */
  JournalEffect abort(CoordinatorState state, String cause) {
    return JournalEffect.journal(
        state.abortOpen(ticker.millis(), cause.substring(0, Math.min(cause.length(), MAX_CAUSE))),
        aborted -> {
          meter.onDecided();
          context.getLog().warn("{}: a migration aborted: {}", state.spec().id(), cause);
          scheduler.onAborted(ticker.steadyMillis());
          tellSession(MigrationSession.Phase.RESUMING, new MigrationSession.Decided(false));
        });
  }

  private JournalEffect begin(CoordinatorState state, PlannedBatch step) {
    Batch batch = step.toBatch(state.nextAttempt(), state.routing());
    try {
      // A batch that leads to no routing must not reach the journal, which would then not recover.
      state.routing().after(batch);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      context.getLog().warn("{}: dropped a plan: {}", state.spec().id(), e.getMessage());
      scheduler.onAborted(ticker.steadyMillis());
      return JournalEffect.NOTHING;
    }
    return JournalEffect.journal(
        new JournalEvent.Began(batch, ticker.millis()), begun -> spawn(batch, begun.spec()));
  }

  private void spawn(Batch batch, OperatorSpec spec) {
    boolean relayed = messenger.protocol() == 1;
    ActorRef<MigrationSession.Command> spawned =
        context.spawn(
            relayed
                ? relay.newSession(batch, spec, ticker, requests)
                : MigrationSession.create(batch, spec, ticker, requests),
            "session-" + batch.attempt().number());
    context.watchWith(spawned, new CoordinatorCommand.SessionEnded());
    session = spawned;
    beganMillis = ticker.steadyMillis();
    phase = relayed ? MigrationSession.Phase.PAUSING : MigrationSession.Phase.COPYING;
    meter.onBegan();
    if (relayed) {
      meter.onPaused();
    }
  }

  private void tellSession(MigrationSession.Phase next, MigrationSession.Command command) {
    if (session != null) {
      phase = next;
      session.tell(command);
    }
  }
}
