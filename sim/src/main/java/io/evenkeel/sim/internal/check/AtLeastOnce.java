package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * With a store, no crash is an excuse. A key's stored state only ever grows from the one before, a
 * tuple is acked only once that includes it, and in the end the tasks have what is stored. All that
 * is not acked, Storm would replay.
 */
final class AtLeastOnce implements Invariant {
  private final ViolationRecorder verdict;

  private final Map<KeyHistory, KeyHistory> parents = new HashMap<>();
  private final Map<Key, KeyHistory> stored = new LinkedHashMap<>();
  private final Set<KeyHistory> durable = new HashSet<>();

  /** Each with the states that it went into. A part may be merged again after a crash. */
  private final Map<SimTuple, List<KeyHistory>> unacked = new LinkedHashMap<>();

  /**
   * The same for all copies of a tuple with an id, since no helper sees the state that skips one.
   */
  private final Map<Identity, List<KeyHistory>> byIdentity = new HashMap<>();

  private final Set<SimTuple> failed = new HashSet<>();
  private @Nullable SimTuple applying;

  private record Identity(Key key, long id) {}

  AtLeastOnce(ViolationRecorder verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onApplied(ObservedRole task, SimTuple tuple) {
    applying = tuple;
  }

  @Override
  public void onSkipped(ObservedRole task, SimTuple tuple, KeyHistory state) {
    unacked.put(tuple, List.of(state));
  }

  @Override
  public void onAppliedToPart(ObservedRole helper, SimTuple tuple) {
    unacked.put(tuple, new ArrayList<>());
  }

  @Override
  public void onMerged(ObservedRole task, List<SimTuple> tuples, KeyHistory next) {
    for (SimTuple tuple : tuples) {
      Optional.ofNullable(unacked.get(tuple)).ifPresent(states -> states.add(next));
      statesOfCopies(tuple).add(next);
    }
  }

  @Override
  public void onFailed(ObservedRole task, SimTuple tuple) {
    // With ids it is replayed, and its record must count all the same. A zombie also fails what it
    // has forwarded, which the gainer may yet ack.
    if (tuple.origin() != null) {
      failed.add(tuple);
    }
  }

  @Override
  public void onChanged(ObservedRole task, @Nullable KeyHistory found, KeyHistory next) {
    if (found != null) {
      parents.put(next, found);
    }
    if (applying != null) {
      unacked.put(applying, List.of(next));
      statesOfCopies(applying).add(next);
      applying = null;
    }
  }

  @Override
  public void onStored(ObservedRole task, KeyHistory state) {
    requireGrown(task + " stored", state);
    stored.put(state.key(), state);
    KeyHistory version = state;
    while (version != null && durable.add(version)) {
      version = parents.get(version);
    }
  }

  @Override
  public void onAcked(ObservedRole task, SimTuple tuple) {
    List<KeyHistory> own = unacked.remove(tuple);
    if (own == null
        || (own.isEmpty() ? statesOfCopies(tuple) : own).stream().noneMatch(durable::contains)) {
      verdict.broken(
          ProtocolPromise.NOTHING_LOST, task + " acked " + tuple + ", which is not stored");
    }
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    Set<Key> missing = new LinkedHashSet<>(stored.keySet());
    states.forEach(
        (task, kept) ->
            kept.forEach(
                state -> {
                  missing.remove(state.key());
                  requireGrown(task + " ends with", state);
                }));
    missing.forEach(key -> lost("no task has the stored state of " + SimTuple.name(key)));
    unacked.keySet().stream()
        .filter(tuple -> !tuple.metCrash() && !failed.contains(tuple))
        .forEach(tuple -> verdict.broken(ProtocolPromise.NOTHING_LOST, tuple + " is never acked"));
  }

  private List<KeyHistory> statesOfCopies(SimTuple tuple) {
    TupleOrigin origin = tuple.origin();
    return origin == null
        ? new ArrayList<>()
        : byIdentity.computeIfAbsent(
            new Identity(tuple.key(), origin.id()), first -> new ArrayList<>());
  }

  private void requireGrown(String who, KeyHistory state) {
    KeyHistory last = stored.get(state.key());
    KeyHistory version = state;
    while (last != null && version != null && !version.equals(last)) {
      version = parents.get(version);
    }
    if (version == null) {
      lost(
          "%s a state of %s that does not follow from the stored one"
              .formatted(who, SimTuple.name(state.key())));
    }
  }

  private void lost(String detail) {
    verdict.broken(ProtocolPromise.NOTHING_LOST, detail);
  }
}
