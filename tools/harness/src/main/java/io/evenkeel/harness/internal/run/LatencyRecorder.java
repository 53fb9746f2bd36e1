package io.evenkeel.harness.internal.run;

import io.evenkeel.harness.internal.topology.FeedProtocol;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongIterator;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Each tuple's latency, kept as numbers. Objects for each tuple would lengthen the collector's
 * pauses, which are part of the tail that is being measured.
 */
final class LatencyRecorder {
  private final Map<String, Integer> indexOfKey = new HashMap<>();
  private final List<String> keys = new ArrayList<>();
  private final LongList numbers = new LongArrayList();

  void add(FeedProtocol.Timed tuple) {
    int index = indexOfKey.computeIfAbsent(tuple.key(), first -> keys.size());
    if (index == keys.size()) {
      keys.add(tuple.key());
    }
    numbers.add(index);
    numbers.add(tuple.dueMillis());
    numbers.add(tuple.micros());
  }

  List<FeedProtocol.Timed> all() {
    List<FeedProtocol.Timed> tuples = new ArrayList<>();
    LongIterator rest = numbers.iterator();
    while (rest.hasNext()) {
      tuples.add(
          new FeedProtocol.Timed(
              keys.get((int) rest.nextLong()), rest.nextLong(), rest.nextLong()));
    }
    return tuples;
  }
}
