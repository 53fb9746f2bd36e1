package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Protocol1;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * All that a coordinator does for workers of link protocol 1 alone. Their senders hold the moving
 * keys, so those are the ones to pause; their state travels through the controller; and a worker
 * may need another to wake its bolts.
 */
final class Protocol1Relay {
  private final WorkerMessenger messenger;

  /** The last count of work that each task, or pair of tasks, has told of, by attempt. */
  private final Map<List<Object>, Long> counts = new HashMap<>();

  Protocol1Relay(WorkerMessenger messenger) {
    this.messenger = messenger;
  }

  Behavior<MigrationSession.Command> newSession(
      Batch batch,
      OperatorSpec spec,
      TimeSource ticker,
      ActorRef<MigrationSession.Request> requests) {
    counts.clear();
    return MigrationSession.createPausingSenders(batch, spec, ticker, requests);
  }

  /** Passes on what is for other workers, and answers what the message means to a session. */
  Optional<ToCoordinator> translate(ToCoordinator message, boolean migrating) {
    if (message instanceof Protocol1.Wake wake) {
      messenger.toWakers(wake);
    } else if (!migrating) {
      return Optional.empty();
    } else if (message instanceof Protocol1.Chunk chunk) {
      messenger.toTask(chunk.to(), chunk);
    } else if (message instanceof Protocol1.ChunkAck ack) {
      messenger.toTask(ack.from(), ack);
      return working(ack.attempt(), List.of(ack.from(), ack.to()), ack.received());
    } else if (message instanceof Protocol1.Draining draining) {
      return working(draining.attempt(), List.of(draining.task()), draining.applied());
    } else if (message instanceof Protocol1.Paused paused) {
      return Optional.of(new ToCoordinator.Frozen(paused.attempt(), paused.sender()));
    } else {
      return Optional.of(message);
    }
    return Optional.empty();
  }

  /** A count that has grown is progress. */
  private Optional<ToCoordinator> working(Attempt attempt, List<Integer> tasks, long count) {
    Long before = counts.put(List.of(attempt, tasks), count);
    return before == null || count > before
        ? Optional.of(new ToCoordinator.Working(attempt, tasks.get(0)))
        : Optional.empty();
  }
}
