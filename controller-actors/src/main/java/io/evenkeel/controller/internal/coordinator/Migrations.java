package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.ActorContext;
import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.planning.Balancer;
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
  private final ActorContext<CoordinatorCommand> context;
  private final Ticker ticker;
  private final Balancer balancer;
  private final Post post;
  private final ActorRef<MigrationSession.Request> requests;

  private @Nullable ActorRef<MigrationSession.Command> session;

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
    return balancer
        .next(ledger.routing(), ticker.millis())
        .map(step -> step.toBatch(ledger.nextAttempt(), ledger.routing()))
        .map(
            batch ->
                Outcome.journal(
                    new Event.Began(batch, ticker.millis()), begun -> spawn(batch, begun.spec())))
        .orElse(Outcome.NOTHING);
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
    } else if (request instanceof MigrationSession.Commit done && ledger.isOpen(done.attempt())) {
      return Outcome.journal(
          new Event.Committed(done.attempt(), ticker.millis(), done.keys(), done.bytes()),
          committed -> {
            balancer.onCommitted();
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
        ledger.abortOpen(ticker.millis(), cause),
        aborted -> {
          context.getLog().warn("{}: a migration aborted: {}", ledger.spec().id(), cause);
          balancer.onAborted();
          tellSession(false);
        });
  }

  private void spawn(Batch batch, OperatorSpec spec) {
    ActorRef<MigrationSession.Command> spawned =
        context.spawn(
            MigrationSession.create(batch, spec, ticker, requests),
            "session-" + batch.attempt().number());
    context.watchWith(spawned, new CoordinatorCommand.SessionEnded());
    session = spawned;
  }

  private void tellSession(boolean committed) {
    if (session != null) {
      session.tell(new MigrationSession.Decided(committed));
    }
  }
}
