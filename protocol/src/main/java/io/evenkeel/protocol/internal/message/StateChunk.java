package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.routing.Attempt;

/**
 * A piece of the state that one task ships to another. The controller relays it unread.
 *
 * @param sequence counts from 0 for each pair of tasks
 */
@SuppressWarnings("ArrayRecordComponent")
public record StateChunk(Attempt attempt, int from, int to, int sequence, Ends ends, byte[] bytes)
    implements ToCoordinator, ToWorker, Instruction {

  /** What is complete with this chunk. A parcel is a run of whole keys. */
  public enum Ends {
    NOTHING,
    PARCEL,
    TRANSFER
  }
}
