package io.evenkeel.protocol.internal.stats;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sorts keys into vectors by their home and their discretised cost and state. */
final class VectorGrouping {
  /** Resolution is given up until a task's keys fit in this many vectors. */
  static final int MOST = 1024;

  private static final int LINEAR_STEPS = 8;
  private static final int UNITS_IN_MEAN = 8;

  private final KeySample sample;
  private final double[] costs;
  private final BitSet keys;
  private final char[] cellOfKey;
  private final List<Cell> cells = new ArrayList<>();

  /** What tells one of a task's vectors from the others, also after a trip over the wire. */
  record Identity(int home, float cost, float state) {
    static Identity of(KeyVector vector) {
      return new Identity(vector.home(), (float) vector.cost(), (float) vector.state());
    }
  }

  private static final class Cell {
    final int index;
    final int home;

    /** The one with the same levels and another home. */
    final @Nullable Cell next;

    int count;
    double cost;
    double state;

    Cell(int index, int home, @Nullable Cell next) {
      this.next = next;
      this.index = index;
      this.home = home;
    }

    /** The true means, not the representatives: then any whole vector's load is exact. */
    Identity identity() {
      return new Identity(home, (float) (cost / count), (float) (state / count));
    }
  }

  private record Range(double unit, double largest) {
    static Range of(double[] values, BitSet keys) {
      double smallest = Double.MAX_VALUE;
      double largest = 0;
      double sum = 0;
      for (int i = keys.nextSetBit(0); i >= 0; i = keys.nextSetBit(i + 1)) {
        smallest = values[i] > 0 ? Math.min(smallest, values[i]) : smallest;
        largest = Math.max(largest, values[i]);
        sum += values[i];
      }
      return new Range(Math.max(smallest, sum / keys.cardinality() / UNITS_IN_MEAN), largest);
    }

    /** Coarseness first shortens the linear part, and then raises the unit. */
    Discretiser discretiser(int degree, int coarseness) {
      int halvings = Math.min(coarseness, Integer.numberOfTrailingZeros(LINEAR_STEPS));
      return new Discretiser(
          Math.scalb(unit, 2 * (coarseness - halvings)), largest, degree, LINEAR_STEPS >> halvings);
    }
  }

  private VectorGrouping(KeySample sample, double[] costs, BitSet keys) {
    this.sample = sample;
    this.costs = costs;
    this.keys = keys;
    this.cellOfKey = new char[keys.length()];
  }

  /** The vectors of the given keys of a sample, each with its members. */
  static Map<Identity, VectorMembers> of(
      KeySample sample, double[] costs, BitSet keys, int degree) {
    VectorGrouping vectors = new VectorGrouping(sample, costs, keys);
    Range cost = Range.of(costs, keys);
    Range state = Range.of(sample.states, keys);
    int coarseness = 0;
    while (!vectors.fill(
        cost.discretiser(degree, coarseness), state.discretiser(degree, coarseness))) {
      coarseness++;
    }
    return vectors.members();
  }

  /** Gives up at too many vectors, unless no resolution is left to give up. */
  private boolean fill(Discretiser cost, Discretiser state) {
    boolean coarsest = cost.levels() + state.levels() == 4;
    @Nullable Cell[] byLevels = new Cell[cost.levels() * state.levels()];
    cells.clear();
    for (int i = keys.nextSetBit(0); i >= 0; i = keys.nextSetBit(i + 1)) {
      int levels = cost.level(costs[i]) * state.levels() + state.level(sample.states[i]);
      Cell cell = byLevels[levels];
      while (cell != null && cell.home != sample.homes[i]) {
        cell = cell.next;
      }
      if (cell == null) {
        if (cells.size() == MOST && !coarsest) {
          return false;
        }
        cell = new Cell(cells.size(), sample.homes[i], byLevels[levels]);
        cells.add(cell);
        byLevels[levels] = cell;
      }
      cell.count++;
      cell.cost += costs[i];
      cell.state += sample.states[i];
      cellOfKey[i] = (char) cell.index;
    }
    return true;
  }

  private Map<Identity, VectorMembers> members() {
    // Equal keys may be rounded both ways, which gives two cells the same means.
    Map<Identity, Integer> counts = new LinkedHashMap<>();
    cells.forEach(cell -> counts.merge(cell.identity(), cell.count, Integer::sum));
    Map<Identity, VectorMembers> members = new LinkedHashMap<>();
    counts.forEach((identity, count) -> members.put(identity, new VectorMembers(count)));
    VectorMembers[] ofCell =
        cells.stream().map(cell -> members.get(cell.identity())).toArray(VectorMembers[]::new);
    for (int i = keys.nextSetBit(0); i >= 0; i = keys.nextSetBit(i + 1)) {
      ofCell[cellOfKey[i]].add(sample.keys[i], costs[i], sample.states[i]);
    }
    return members;
  }
}
