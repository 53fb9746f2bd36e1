package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.harness.Exchange;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Each tuple's latency, kept as numbers. Objects for each tuple would lengthen the collector's
 * pauses, which are part of the tail that is being measured.
 */
final class Timings {
  private static final int NUMBERS = 3;

  private final Map<String, Integer> indexOfKey = new HashMap<>();
  private final List<String> keys = new ArrayList<>();
  private LongBuffer numbers = LongBuffer.allocate(NUMBERS);

  void add(Exchange.Timed tuple) {
    if (!numbers.hasRemaining()) {
      numbers = LongBuffer.allocate(2 * numbers.capacity()).put(numbers.flip());
    }
    int index = indexOfKey.computeIfAbsent(tuple.key(), first -> keys.size());
    if (index == keys.size()) {
      keys.add(tuple.key());
    }
    numbers.put(index).put(tuple.dueMillis()).put(tuple.micros());
  }

  List<Exchange.Timed> all() {
    List<Exchange.Timed> tuples = new ArrayList<>();
    LongBuffer rest = numbers.duplicate().flip();
    while (rest.hasRemaining()) {
      tuples.add(new Exchange.Timed(keys.get((int) rest.get()), rest.get(), rest.get()));
    }
    return tuples;
  }
}
