package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.KeyMove;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The keys behind one vector, at 12 bytes each. */
final class VectorMembers {
  private final @Nullable Object[] keys;
  private final float[] costs;
  private final float[] states;
  private int size;

  VectorMembers(int capacity) {
    keys = new Object[capacity];
    costs = new float[capacity];
    states = new float[capacity];
  }

  void add(@Nullable Object key, double cost, double state) {
    keys[size] = key;
    costs[size] = (float) cost;
    states[size] = (float) state;
    size++;
  }

  int size() {
    return size;
  }

  /** Hands out each member once: those with the least state for their cost first. */
  final class Draw {
    /** The ratio's bits above the member's index, which sorts without boxing. */
    private final long[] order = new long[size];

    private final double mean;
    private int nextHeavy;
    private int nextLight;

    Draw(double mean) {
      this.mean = mean;
      for (int i = 0; i < size; i++) {
        float ratio = states[i] / Math.max(costs[i], Float.MIN_NORMAL);
        order[i] = (long) Float.floatToIntBits(ratio) << 32 | i;
      }
      Arrays.sort(order);
    }

    /** A member on the wanted side of the mean cost, or on the other once those are used up. */
    PlannedKey next(KeyVector move, boolean heavy) {
      while (nextHeavy < size && costs[(int) order[nextHeavy]] < mean) {
        nextHeavy++;
      }
      while (nextLight < size && costs[(int) order[nextLight]] >= mean) {
        nextLight++;
      }
      if (nextHeavy == size && nextLight == size) {
        throw new IllegalArgumentException(
            "the plan moves more than the " + size + " keys of " + move);
      }
      boolean takeHeavy = nextLight == size || (heavy && nextHeavy < size);
      int member = (int) order[takeHeavy ? nextHeavy++ : nextLight++];
      return new PlannedKey(
          new KeyMove(Key.of(keys[member]), move.task(), move.next()),
          costs[member],
          states[member]);
    }
  }
}
