package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.routing.Attempt;

/**
 * The messages that only workers of link protocol 1 send and take. Those hold a moving key's tuples
 * at the senders, and ship its state through the controller.
 */
public final class Protocol1 {
  private Protocol1() {}

  /** A piece of the state that one task ships to another. The controller relays it unread. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Chunk(Attempt attempt, int from, int to, int sequence, String ends, byte[] bytes)
      implements ToCoordinator, ToWorker {}

  /** Task {@code to} has the first {@code received} chunks that task {@code from} shipped. */
  public record ChunkAck(Attempt attempt, int from, int to, int received)
      implements ToCoordinator, ToWorker {}

  /** The sender holds the moving keys and has sent its markers. */
  public record Paused(Attempt attempt, int sender) implements ToCoordinator {}

  /** A losing task still waits for markers, and has applied this many tuples in its life. */
  public record Draining(Attempt attempt, int task, long applied) implements ToCoordinator {}

  /** Relayed to the workers that can wake an idle bolt: the Storm task with this id has mail. */
  public record Wake(int stormTask) implements ToCoordinator, ToWorker {}
}
