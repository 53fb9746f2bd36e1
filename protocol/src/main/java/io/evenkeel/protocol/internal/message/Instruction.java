package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;

/**
 * What a worker hands its own senders and tasks: in order, and only from the newest coordinator.
 */
public sealed interface Instruction
    permits Instruction.Begin,
        Instruction.Pause,
        Instruction.Settle,
        NameKeys,
        UseAlgorithm,
        MarkersWanted,
        MeasureNow,
        TaskFlag {

  /** Starts a migration. It comes again until the pause, as the cue to repeat. */
  record Begin(Batch batch, Routing next, SortedMap<Integer, Set<Integer>> transfers)
      implements Instruction {
    /** Works out the transfers once for all of a worker's senders and tasks. */
    public Begin(Batch batch, Routing next) {
      this(batch, next, batch.transfers());
    }

    /** The tasks that lose or gain keys. */
    public Set<Integer> tasks() {
      Set<Integer> tasks = new TreeSet<>(transfers.keySet());
      transfers.values().forEach(tasks::addAll);
      return tasks;
    }
  }

  /** Pauses the keys of the migration that has begun. It comes again until the outcome. */
  record Pause(Begin begin) implements Instruction {}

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
