package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.SplitChange;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one batch means for one task.
 *
 * @param senders how many the operator has
 * @param before the routing that the batch starts from
 */
public record BatchShare(int task, int senders, Instruction.Begin begin, Routing before) {
  public Attempt attempt() {
    return begin.batch().attempt();
  }

  public long number() {
    return attempt().number();
  }

  Routing next() {
    return begin.next();
  }

  Set<Integer> gainers() {
    return begin.transfers().getOrDefault(task, Set.of());
  }

  List<Integer> losers() {
    return begin.transfers().entrySet().stream()
        .filter(transfer -> transfer.getValue().contains(task))
        .map(Map.Entry::getKey)
        .toList();
  }

  PeerMessage.Route routeTo(int other) {
    return new PeerMessage.Route(number(), task, other);
  }

  boolean loses(long hash, @Nullable Object key) {
    return before.taskOf(hash, key) == task && next().taskOf(hash, key) != task;
  }

  boolean gains(long hash, @Nullable Object key) {
    return before.taskOf(hash, key) != task && next().taskOf(hash, key) == task;
  }

  boolean stopsHelping(long hash, @Nullable Object key) {
    return before.helps(task, hash, key)
        && !next().helps(task, hash, key)
        && next().taskOf(hash, key) != task;
  }

  /**
   * Whether this routing follows from a commit. It may be several epochs on, but until this task
   * has settled, no later batch can have taken a key from it or given it one.
   */
  boolean committedIn(Routing outcome) {
    Batch batch = begin.batch();
    return outcome.epoch() > before.epoch()
        && batch.keys().stream()
            .allMatch(
                move -> (outcome.taskOf(move.key()) == task) == (next().taskOf(move.key()) == task))
        && batch.buckets().stream()
            .allMatch(move -> (outcome.homeOf(move.bucket()) == task) == (move.to() == task))
        && batch.splits().stream().allMatch(change -> samePart(change, outcome));
  }

  private boolean samePart(SplitChange change, Routing outcome) {
    List<Integer> parts = outcome.partsOf(change.split().key());
    if (change.to() == task) {
      // An owner may have taken a share since, or given its share up: that needs no task's help.
      return others(parts).equals(others(change.split().tasks()));
    }
    // Other helpers may have come or gone since, without this task.
    return parts.contains(task) == change.split().includes(task);
  }

  private List<Integer> others(List<Integer> tasks) {
    return tasks.stream().filter(other -> other != task).toList();
  }
}
