package io.evenkeel.planner.internal.scaling;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What each task holds, as the things that the routing can move whole: buckets and table entries.
 * Reports only supply their weights, so old or missing ones make a plan less even, never wrong.
 */
final class TaskHoldings {
  /** A bucket with the keys at home in it, or one table entry. */
  record Unit(int task, int bucket, @Nullable Key entry, double cost, double state) {}

  private TaskHoldings() {}

  /** The buckets in their order, then the entries. */
  static List<Unit> of(Routing routing, List<LoadReport> reports) {
    double[] costs = new double[Buckets.COUNT];
    double[] states = new double[Buckets.COUNT];
    Map<Key, KeyLoad> listed = new HashMap<>();
    for (LoadReport report : reports) {
      for (BucketLoad load : report.buckets()) {
        costs[load.bucket()] += load.cost();
        states[load.bucket()] += load.state();
      }
      for (KeyLoad load : report.named()) {
        int bucket = load.key().bucket();
        if (routing.taskOf(load.key()) != routing.homeOf(bucket)) {
          listed.put(load.key(), load);
        } else {
          costs[bucket] += load.cost();
          states[bucket] += load.state();
        }
      }
    }
    List<Unit> units = new ArrayList<>();
    for (int bucket = 0; bucket < Buckets.COUNT; bucket++) {
      units.add(new Unit(routing.homeOf(bucket), bucket, null, costs[bucket], states[bucket]));
    }
    for (TableEntry entry : routing.table()) {
      Key key = entry.key();
      KeyLoad load = listed.getOrDefault(key, new KeyLoad(key, key.bucket(), 0, 0, 0));
      units.add(new Unit(entry.task(), key.bucket(), key, load.cost(), load.state()));
    }
    return units;
  }
}
