package io.evenkeel.controller.internal.coordinator;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.ActorContext;
import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.journal.Wishes;
import io.evenkeel.controller.internal.planning.Balancer;
import io.evenkeel.controller.internal.planning.Step;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.message.Chunk;
import io.evenkeel.protocol.internal.message.ChunkAck;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Standing;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.worker.Ticker;
import org.jspecify.annotations.Nullable;

/** Starts a coordinator's sessions, one at a time, and journals how each ends. */
final class Migrations {
  /** A cause may quote a user's exception, and a hundred of them must fit in one message. */
  private static final int MAX_CAUSE = 600;

  private final ActorContext<CoordinatorCommand> context;
  private final Ticker ticker;
  private final Balancer balancer;
  private final Post post;
  private final ActorRef<MigrationSession.Request> requests;

  private @Nullable ActorRef<MigrationSession.Command> session;
  private MigrationSession.Phase phase = MigrationSession.Phase.PAUSING;

  Migrations(
      ActorContext<CoordinatorCommand> context, Ticker ticker, Balancer balancer, Post post) {
    this.context = context;
    this.ticker = ticker;
    this.balancer = balancer;
    this.post = post;
    this.requests =
        context.messageAdapter(MigrationSession.Request.class, CoordinatorCommand.FromSession::new);
  }

  boolean running() {
    return session != null;
  }

  /** Begins the next batch, if one is due and none is running. */
  Outcome advance(Ledger ledger) {
    if (session != null) {
      return Outcome.NOTHING;
    }
    Wishes.Scale scale = ledger.wishes().scale();
    if (scale != null && balancer.finished(scale)) {
      return Outcome.journal(new Event.Wished(ledger.wishes().with(null)), scaled -> {});
    }
    return balancer
        .next(ledger, ticker.millis())
        .map(step -> begin(ledger, step))
        .orElse(Outcome.NOTHING);
  }

  /** The running session's phase. */
  MigrationSession.@Nullable Phase phase() {
    return session == null ? null : phase;
  }

  /** Relays state between tasks, and shows the session how far they are. */
  void onMessage(ToCoordinator message) {
    if (session == null) {
      return;
    }
    if (message instanceof Chunk chunk) {
      post.toTask(chunk.to(), chunk);
      return;
    }
    if (message instanceof ChunkAck ack) {
      post.toTask(ack.from(), ack);
    }
    session.tell(new MigrationSession.Heard(message));
  }

  void onHeartbeat(Ledger ledger, ToCoordinator.Heartbeat heartbeat) {
    Standing standing = heartbeat.standing();
    if (session != null && standing != null && standing.hasSettled(ledger.attempt())) {
      session.tell(new MigrationSession.Settled(heartbeat.parties()));
    }
  }

  Outcome onRequest(Ledger ledger, MigrationSession.Request request) {
    if (request instanceof MigrationSession.Broadcast broadcast) {
      post.toAll(broadcast.message());
    } else if (request instanceof MigrationSession.AllPaused && ledger.open() != null) {
      phase = MigrationSession.Phase.MIGRATING;
    } else if (request instanceof MigrationSession.Commit done && ledger.isOpen(done.attempt())) {
      return Outcome.journal(
          new Event.Committed(done.attempt(), ticker.millis(), done.keys(), done.bytes()),
          committed -> {
            balancer.onCommitted(
                requireNonNull(ledger.open()).atMillis(), ticker.millis(), done.bytes());
            tellSession(true);
          });
    } else if (request instanceof MigrationSession.Abort abort && ledger.isOpen(abort.attempt())) {
      return abort(ledger, abort.cause());
    }
    return Outcome.NOTHING;
  }

  Outcome onSessionEnded(Ledger ledger) {
    session = null;
    return ledger.open() == null ? advance(ledger) : abort(ledger, "its session failed");
  }

  /** Aborts the open migration, which there must be. */
  Outcome abort(Ledger ledger, String cause) {
    return Outcome.journal(
        ledger.abortOpen(ticker.millis(), cause.substring(0, Math.min(cause.length(), MAX_CAUSE))),
        aborted -> {
          context.getLog().warn("{}: a migration aborted: {}", ledger.spec().id(), cause);
          balancer.onAborted(ticker.millis());
          tellSession(false);
        });
  }

  private Outcome begin(Ledger ledger, Step step) {
    Batch batch = step.toBatch(ledger.nextAttempt(), ledger.routing());
    try {
      // A batch that leads to no routing must not reach the journal, which would then not recover.
      ledger.routing().after(batch);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      context.getLog().warn("{}: dropped a plan: {}", ledger.spec().id(), e.getMessage());
      balancer.onAborted(ticker.millis());
      return Outcome.NOTHING;
    }
    return Outcome.journal(
        new Event.Began(batch, ticker.millis()), begun -> spawn(batch, begun.spec()));
  }

  private void spawn(Batch batch, OperatorSpec spec) {
    ActorRef<MigrationSession.Command> spawned =
        context.spawn(
            MigrationSession.create(batch, spec, ticker, requests),
            "session-" + batch.attempt().number());
    context.watchWith(spawned, new CoordinatorCommand.SessionEnded());
    session = spawned;
    phase = MigrationSession.Phase.PAUSING;
  }

  private void tellSession(boolean committed) {
    if (session != null) {
      phase = MigrationSession.Phase.RESUMING;
      session.tell(new MigrationSession.Decided(committed));
    }
  }
}
