package io.evenkeel.protocol.internal.task.checkpoint;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The keys that a routing gives one task: its buckets, and the table's exceptions to them. */
public record OwnedKeys(List<Integer> buckets, List<Key> guests, List<Key> absent) {

  public static OwnedKeys of(int task, Routing routing) {
    return new OwnedKeys(
        IntStream.range(0, Buckets.COUNT)
            .filter(bucket -> routing.homeOf(bucket) == task)
            .boxed()
            .toList(),
        listed(routing, entry -> entry.task() == task),
        listed(routing, entry -> routing.homeOf(entry.key().bucket()) == task));
  }

  private static List<Key> listed(Routing routing, Predicate<TableEntry> wanted) {
    return routing.table().stream().filter(wanted).map(TableEntry::key).toList();
  }
}
