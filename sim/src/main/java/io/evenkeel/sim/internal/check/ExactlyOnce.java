package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * In the end, each key's state stems from each of its records exactly as often as the record names
 * the key. A chained operator has each of the counts that the first one emitted for the key, and
 * each once. Nothing is forgiven.
 */
final class ExactlyOnce implements Invariant {
  private final ViolationRecorder verdict;
  private final Map<Key, Map<Long, Integer>> expected = new LinkedHashMap<>();
  private final Map<KeyHistory, Step> steps = new HashMap<>();
  private @Nullable TupleOrigin applying;

  /** The origin is null for the end of an interval. */
  private record Step(@Nullable KeyHistory before, @Nullable TupleOrigin origin) {}

  ExactlyOnce(ViolationRecorder verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onRecord(long record, Key key) {
    expected.computeIfAbsent(key, first -> new TreeMap<>()).merge(record, 1, Integer::sum);
  }

  @Override
  public void onApplied(ObservedRole task, SimTuple tuple) {
    applying = tuple.origin();
  }

  @Override
  public void onMerged(ObservedRole task, List<SimTuple> tuples, KeyHistory next) {
    if (tuples.size() != 1) {
      broken(task + " merged " + tuples.size() + " tuples at once, so it could not skip one");
    }
    applying = tuples.get(0).origin();
  }

  @Override
  public void onChanged(ObservedRole task, @Nullable KeyHistory found, KeyHistory next) {
    steps.put(next, new Step(found, applying));
    applying = null;
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    Map<Key, KeyHistory> last = new HashMap<>();
    states.values().forEach(kept -> kept.forEach(state -> last.put(state.key(), state)));
    expected.forEach((key, records) -> compare(key, records, originsOf(last.get(key))));
  }

  private List<TupleOrigin> originsOf(@Nullable KeyHistory state) {
    List<TupleOrigin> origins = new ArrayList<>();
    for (Step step = steps.get(state); step != null; step = steps.get(step.before())) {
      Optional.ofNullable(step.origin()).ifPresent(origins::add);
    }
    return origins;
  }

  private void compare(Key key, Map<Long, Integer> records, List<TupleOrigin> origins) {
    Map<Long, Integer> found = new HashMap<>();
    origins.forEach(origin -> found.merge(origin.record(), 1, Integer::sum));
    records.forEach(
        (record, times) -> {
          int counted = found.getOrDefault(record, 0);
          if (counted != times) {
            broken(
                "%s has record %d %d times, not %d"
                    .formatted(SimTuple.name(key), record, counted, times));
          }
        });
    long[] counts =
        origins.stream()
            .mapToLong(TupleOrigin::count)
            .filter(count -> count > 0)
            .sorted()
            .toArray();
    if (!Arrays.equals(counts, LongStream.rangeClosed(1, counts.length).toArray())) {
      broken(SimTuple.name(key) + " has an output of an execution that was never stored");
    }
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.NOTHING_LOST, detail);
  }
}
