package io.evenkeel.sim.internal.scenario;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** How often each thing happened, in one run or in several. */
public final class EventCounts {
  private final long[] counts = new long[CountedEvent.values().length];
  private final long[] strikes = new long[ScenarioAction.values().length];

  @SuppressWarnings("EnumOrdinal")
  public void add(CountedEvent count, long times) {
    counts[count.ordinal()] += times;
  }

  public void add(CountedEvent count) {
    add(count, 1);
  }

  @SuppressWarnings("EnumOrdinal")
  public void add(ScenarioAction fault) {
    strikes[fault.ordinal()]++;
  }

  public void addAll(EventCounts other) {
    Arrays.setAll(counts, index -> counts[index] + other.counts[index]);
    Arrays.setAll(strikes, index -> strikes[index] + other.strikes[index]);
  }

  @SuppressWarnings("EnumOrdinal")
  public long of(CountedEvent count) {
    return counts[count.ordinal()];
  }

  @SuppressWarnings("EnumOrdinal")
  public long of(ScenarioAction fault) {
    return strikes[fault.ordinal()];
  }

  /** Every kind of fault, by its label. */
  public Map<String, Long> faults() {
    Map<String, Long> faults = new LinkedHashMap<>();
    Stream.of(ScenarioAction.values())
        .filter(ScenarioAction::isFault)
        .forEach(action -> faults.put(ScenarioNames.of(action), of(action)));
    faults.putAll(labelled(true));
    return faults;
  }

  /** All that is not a fault, by its label. */
  public Map<String, Long> others() {
    return labelled(false);
  }

  private Map<String, Long> labelled(boolean fault) {
    Map<String, Long> labelled = new LinkedHashMap<>();
    Stream.of(CountedEvent.values())
        .filter(count -> count.isFault() == fault)
        .forEach(count -> labelled.put(ScenarioNames.of(count), of(count)));
    return labelled;
  }
}
