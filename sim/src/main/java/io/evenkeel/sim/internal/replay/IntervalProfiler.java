package io.evenkeel.sim.internal.replay;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Describes each interval of a trace, in turn. */
final class IntervalProfiler {
  /** A count that rose by fewer standard deviations than this may have done so by chance. */
  private static final double BY_CHANCE = 4;

  private @Nullable TracedKey surged;
  private double surge;

  /** Takes all keys that are held, with the interval's loads in this slot of their windows. */
  IntervalProfile profile(Collection<TracedKey> keys, int slot, long events) {
    double load = keys.stream().mapToDouble(key -> key.loads[slot]).sum();
    double perLoad = load == 0 ? 0 : 1 / load;
    boolean faded = surged != null && surged.loads[slot] * perLoad < surged.lastShare - surge / 2;
    surged = null;
    surge = 0;
    TracedKey hottest = keys.iterator().next();
    int active = 0;
    double fresh = 0;
    for (TracedKey key : keys) {
      double share = key.loads[slot] * perLoad;
      double rise = share - key.lastShare;
      // Weights are no counts, and what varies in them is not the chance of arrivals.
      boolean weighted = key.loads[slot] != (double) key.events;
      if (rise > surge && (weighted || rise * Math.sqrt((double) key.events) > BY_CHANCE * share)) {
        surged = key;
        surge = rise;
      }
      hottest = key.loads[slot] > hottest.loads[slot] ? key : hottest;
      active += share > 0 ? 1 : 0;
      fresh += key.known ? 0 : share;
      key.known = true;
      key.lastShare = share;
    }
    return new IntervalProfile(
        events, load, active, hottest.key.toString(), hottest.lastShare, fresh, surge, faded);
  }
}
