package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The source of a scenario with exactly once. Like a Kafka topic it outlives its readers, and gives
 * a spout's successor all that the spout had not committed, acked or not.
 */
final class SimTopic {
  private final Simulation world;
  private final Map<Line, WorkerIncarnation> uncommitted = new LinkedHashMap<>();
  private long records;

  /** A record, which becomes one tuple for each of its keys. A key may be in it twice. */
  record Line(long number, List<Key> keys) {}

  SimTopic(Simulation world) {
    this.world = world;
  }

  Line append(List<Key> keys, WorkerIncarnation reader) {
    Line line = new Line(++records, keys);
    uncommitted.put(line, reader);
    for (Key key : keys) {
      for (SimOperator operator : world.operators) {
        Key own = operator.position == 0 ? key : world.keys.downstream(key);
        operator.oracle.tell(invariant -> invariant.onRecord(line.number(), own));
      }
    }
    return line;
  }

  /** What this worker's predecessors have left. */
  List<Line> takeOver(WorkerIncarnation reader) {
    List<Line> left =
        uncommitted.entrySet().stream()
            .filter(
                line ->
                    line.getValue().gone()
                        && line.getValue().slot() == reader.slot()
                        && !reader.gone())
            .map(Map.Entry::getKey)
            .toList();
    left.forEach(line -> uncommitted.put(line, reader));
    return left;
  }

  void commit(Line line) {
    uncommitted.remove(line);
  }

  int uncommitted() {
    return uncommitted.size();
  }
}
