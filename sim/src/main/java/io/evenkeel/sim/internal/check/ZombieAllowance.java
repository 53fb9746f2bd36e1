package io.evenkeel.sim.internal.check;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What cannot be held against the protocol when a batch commits with a zombie in it. The keys that
 * it moved to or from the zombie's tasks were in a worker that Storm had given up, and the zombie's
 * replacement routes by an old epoch until it is heard.
 */
final class ZombieAllowance implements Invariant {
  private final Map<Attempt, Map<ObservedRole, Part>> parts = new HashMap<>();
  private final List<Part> committed = new ArrayList<>();

  private final Map<Long, Set<WorkerIncarnation>> followers = new HashMap<>();

  /** By slot: the last epoch that began with a zombie answering for it. */
  private final Map<Integer, Long> answeredFor = new HashMap<>();

  private record Part(ObservedRole party, Routing before, Routing next) {
    /** Whether the key's tuples or parts were to pass from or to this task. */
    boolean handedOver(Key key) {
      List<Integer> old = before.partsOf(key);
      List<Integer> now = next.partsOf(key);
      int task = party.index();
      return moved(key)
          || (!party.isSender()
              && !old.equals(now)
              && (old.contains(task) != now.contains(task) || before.taskOf(key) == task));
    }

    /** A loser that stays a helper also forwards the new epoch's tuples, until it hears of that. */
    boolean mayPassOn(SimTuple tuple) {
      Key key = tuple.key();
      return before.epoch() >= tuple.routedEpoch()
          ? handedOver(key)
          : next.epoch() == tuple.routedEpoch()
              && moved(key)
              && tuple.place().index() == before.taskOf(key);
    }

    boolean moved(Key key) {
      int from = before.taskOf(key);
      int to = next.taskOf(key);
      return !party.isSender() && from != to && (from == party.index() || to == party.index());
    }
  }

  @Override
  public void onInstruction(ObservedRole party, Instruction instruction) {
    if (instruction instanceof Instruction.Begin begin) {
      parts
          .computeIfAbsent(begin.batch().attempt(), attempt -> new LinkedHashMap<>())
          .putIfAbsent(party, new Part(party, requireNonNull(party.routing()), begin.next()));
    } else if (instruction instanceof Instruction.Settle
        && party.isSender()
        && party.life().wasZombie()) {
      // Its markers pass for those of its replacement.
      answeredFor.merge(party.life().slot(), party.epoch(), Math::max);
    }
  }

  @Override
  public void onCommitted(Attempt attempt) {
    parts.getOrDefault(attempt, Map.of()).values().stream()
        .filter(part -> part.party().life().wasZombie())
        .forEach(committed::add);
    followers.getOrDefault(attempt.number(), Set.of()).stream()
        .filter(WorkerIncarnation::wasZombie)
        .forEach(zombie -> answeredFor.merge(zombie.slot(), attempt.epoch() + 1, Math::max));
  }

  @Override
  public void onFollowing(WorkerIncarnation worker, long attempt) {
    followers.computeIfAbsent(attempt, any -> new HashSet<>()).add(worker);
  }

  /**
   * Whether the tuple was routed before its key or a part of it moved, and the task at either end
   * of that move is gone.
   */
  boolean lostItsWay(SimTuple tuple) {
    return parts.values().stream()
        .flatMap(batch -> batch.values().stream())
        .anyMatch(part -> part.party().life().gone() && part.mayPassOn(tuple));
  }

  /** Whether the key's state of this epoch has since gone into a zombie, or come out of one. */
  boolean forfeit(Key key, long epoch) {
    return !committed.isEmpty()
        && committed.stream().anyMatch(part -> epoch < part.next().epoch() && part.moved(key));
  }

  /** Whether what the task does to the key is beside the point. */
  boolean disregards(ObservedRole task, Key key) {
    return task.life().gone() || forfeit(key, task.epoch());
  }

  /** Whether a party at this epoch has missed a commit because its zombie answered for it. */
  boolean passedOver(ObservedRole party, long epoch) {
    return epoch < answeredFor.getOrDefault(party.life().slot(), 0L);
  }
}
