package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each key's state as one thread would, and compares it with what a task finds before every
 * change.
 *
 * <p>A state is forgiven only when the key is given to a task that never had it, and either that
 * task's predecessor died with it or all who had it are gone.
 */
final class SequentialState implements Invariant {
  private final ViolationRecorder verdict;
  private final ZombieAllowance zombies;
  private final EventCounts counts;
  private final Map<Key, Known> known = new LinkedHashMap<>();

  /** A key's true state, the epoch of its last change, and the tasks that have had this version. */
  private record Known(KeyHistory state, long epoch, List<ObservedRole> carriers) {
    boolean lostTo(ObservedRole task) {
      return !carriers.contains(task)
          && (carriers.stream().allMatch(one -> one.life().gone())
              || carriers.stream()
                  .anyMatch(one -> one.index() == task.index() && one.life().gone()));
    }
  }

  SequentialState(ViolationRecorder verdict, ZombieAllowance zombies, EventCounts counts) {
    this.verdict = verdict;
    this.zombies = zombies;
    this.counts = counts;
  }

  @Override
  public void onInstruction(ObservedRole party, Instruction instruction) {
    if (instruction instanceof Instruction.Settle && !party.isSender() && !party.life().gone()) {
      int before = known.size();
      known.values().removeIf(one -> party.owns(one.state().key()) && one.lostTo(party));
      counts.add(CountedEvent.FORGIVEN_KEYS, before - known.size());
    }
  }

  @Override
  public void onReceived(ObservedRole task, KeyHistory state) {
    Known one = known.get(state.key());
    if (one != null && one.state().equals(state)) {
      one.carriers().add(task);
    }
  }

  @Override
  public void onChanged(ObservedRole task, @Nullable KeyHistory found, KeyHistory next) {
    if (!zombies.disregards(task, next.key())) {
      compare(task.toString(), next.key(), found);
      known.put(next.key(), new Known(next, task.epoch(), new ArrayList<>(List.of(task))));
    }
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    Map<Key, KeyHistory> found = new LinkedHashMap<>();
    states.values().forEach(kept -> kept.forEach(state -> found.put(state.key(), state)));
    Stream.concat(known.keySet().stream(), found.keySet().stream())
        .distinct()
        .forEach(key -> compare("its last owner", key, found.get(key)));
  }

  private void compare(String finder, Key key, @Nullable KeyHistory found) {
    Known one = known.get(key);
    KeyHistory expected = one == null ? null : one.state();
    if (Objects.equals(found, expected)) {
      return;
    }
    if (zombies.forfeit(key, one == null ? 0 : one.epoch())) {
      counts.add(CountedEvent.FORGIVEN_KEYS);
    } else {
      broken(
          "%s found %s for %s, where one thread would have %s"
              .formatted(finder, describe(found), SimTuple.name(key), describe(expected)));
    }
  }

  private static String describe(@Nullable KeyHistory state) {
    return state == null
        ? "no state"
        : "a state of %d tuples (%04x)".formatted(state.tuples(), state.digest() >>> 48);
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.NOTHING_LOST, detail);
  }
}
