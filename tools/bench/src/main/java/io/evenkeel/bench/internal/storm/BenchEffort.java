package io.evenkeel.bench.internal.storm;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * How much is measured, and the settings that all peers share.
 *
 * @param peers those to run where no target needs them
 * @param stores the databases for {@link StoreSection}; none for a temporary H2
 */
public record BenchEffort(
    int repeats,
    int seconds,
    long intervalMillis,
    int maxPending,
    Set<GroupingPeer> peers,
    @JsonIgnore List<JdbcAddress> stores,
    @JsonIgnore SplitCases splitCases) {
  private static final Duration SHIFT_PERIOD = Duration.ofSeconds(10);
  private static final long FINE_INTERVAL_MILLIS = 1000;

  BenchEffort(
      int repeats, int seconds, long intervalMillis, int maxPending, Set<GroupingPeer> peers) {
    this(repeats, seconds, intervalMillis, maxPending, peers, List.of(), SplitCases.ALL);
  }

  /**
   * Whether the peers run in every section that has them, which they do. Readers of the JSON expect
   * it.
   */
  @JsonProperty
  public boolean allSections() {
    return true;
  }

  /** Those of a section's further peers that are to run. */
  Set<GroupingPeer> among(Set<GroupingPeer> further) {
    return further.stream().filter(peers::contains).collect(Collectors.toSet());
  }

  Duration length() {
    return Duration.ofSeconds(seconds);
  }

  /** How often the hot keys change: at least once in a run. */
  Duration shiftPeriod() {
    return Collections.min(List.of(SHIFT_PERIOD, length().dividedBy(2)));
  }

  /** For the sections that follow a run report by report, and so need many reports. */
  Duration fineIntervals(long count) {
    return Duration.ofMillis(Math.min(intervalMillis, FINE_INTERVAL_MILLIS) * count);
  }
}
