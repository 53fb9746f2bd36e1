package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.protocol.internal.message.WorkerProgress;
import java.util.HashSet;
import java.util.Set;

/**
 * The workers that have joined, and are told nothing until someone vouches for this coordinator.
 *
 * <p>A new worker cannot tell a deposed coordinator, and a journal that was lost no longer stops
 * one. But a successor must hear from every worker before it decides anything. So it has decided
 * nothing if an older worker still follows this term, or if all workers are new and still do.
 */
final class UnconfirmedWorkers {
  private final Set<Long> waiting = new HashSet<>();
  private final Set<Long> unheard = new HashSet<>();
  private long attempt;

  void add(WorkerRegistry.Member member) {
    waiting.add(member.worker());
  }

  void clear() {
    waiting.clear();
  }

  boolean includes(WorkerRegistry.Member member) {
    return waiting.contains(member.worker());
  }

  /** Only answers from now on count. No worker has yet been told that this attempt is over. */
  void askAgain(long attempt, WorkerRegistry workers) {
    this.attempt = attempt;
    unheard.clear();
    workers
        .members()
        .filter(UnconfirmedWorkers::counts)
        .forEach(member -> unheard.add(member.worker()));
  }

  /** Takes a heartbeat, and answers whether it has ended the wait. */
  boolean admittedBy(WorkerRegistry.Member member, WorkerRegistry workers) {
    if (waiting.isEmpty()) {
      return false;
    }
    unheard.remove(member.worker());
    WorkerProgress standing = member.heartbeat().standing();
    boolean vouched =
        includes(member)
            ? unheard.isEmpty()
                && workers.members().filter(UnconfirmedWorkers::counts).allMatch(this::includes)
            : counts(member) && standing != null && standing.hasSettled(attempt);
    if (vouched) {
      waiting.clear();
    }
    return vouched;
  }

  /** No coordinator waits for a worker that only wakes bolts. */
  private static boolean counts(WorkerRegistry.Member member) {
    return member.parties().count() > 0;
  }
}
