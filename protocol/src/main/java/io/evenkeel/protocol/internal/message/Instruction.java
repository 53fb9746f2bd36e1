package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.Set;
import java.util.SortedMap;

/** What a worker hands its own senders and tasks: in order, and with none missing. */
public sealed interface Instruction
    permits Instruction.Begin, Instruction.Settle, NameKeys, StateChunk, ChunkAck, UseAlgorithm {

  /** Starts a migration. It comes again until the migration ends, as the cue to repeat. */
  record Begin(Batch batch, Routing next, SortedMap<Integer, Set<Integer>> transfers)
      implements Instruction {
    /** Works out the transfers once for all of a worker's senders and tasks. */
    public Begin(Batch batch, Routing next) {
      this(batch, next, batch.transfers());
    }
  }

  /**
   * No migration is open, and this is the routing: after a commit, an abort or a start.
   *
   * @param attempt the last that the worker has heard of; at a start, its outcome is this routing
   */
  record Settle(Routing routing, long attempt) implements Instruction {
    /** Before any attempt. */
    public Settle(Routing routing) {
      this(routing, 0);
    }
  }
}
