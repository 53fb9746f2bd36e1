package io.evenkeel.sim.internal.workload;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The phases of a synthetic stream over the keys k1, k2, …, which is their order of frequency in
 * phase 0. A phase depends only on the spec, the number of tasks and its own number, so separate
 * workloads agree; threads that share one also share its memory and work.
 */
public final class ZipfWorkload {
  private final ZipfSpec spec;
  private final @Nullable FrequencyDrift drift;
  private Phase latest;

  /** Kept because streams on one clock do not all cross into a phase at once. */
  private Phase before;

  /** Which key has which rank. Never changed once it is handed out. */
  static final class Phase {
    final int number;
    final int[] keyAtRank;
    final double fluctuation;

    Phase(int number, int[] keyAtRank, double fluctuation) {
      this.number = number;
      this.keyAtRank = keyAtRank;
      this.fluctuation = fluctuation;
    }
  }

  /** Drift is measured against the plain hash over {@code tasks}, whatever the grouping. */
  public ZipfWorkload(ZipfSpec spec, int tasks) {
    if (tasks < 1) {
      throw new IllegalArgumentException("tasks must be 1 or more: " + tasks);
    }
    this.spec = spec;
    this.drift = spec.fluctuation() > 0 ? new FrequencyDrift(spec, tasks) : null;
    this.latest = first(spec);
    this.before = latest;
  }

  /** Streams with different numbers are independent; the same number gives the same keys. */
  public ZipfStream stream(int number) {
    return new ZipfStream(this, spec, SeededRandoms.ofStream(spec, number));
  }

  /** The key that has a rank in a phase; rank 0 is the most frequent. */
  public String keyAt(int phase, int rank) {
    return name(phase(phase).keyAtRank[rank]);
  }

  /** The f reached on entering a phase: below the spec's if no swaps could reach that. */
  public double fluctuation(int phase) {
    return phase(phase).fluctuation;
  }

  /** Takes time in proportion to the keys for each phase that it has to pass through. */
  synchronized Phase phase(int number) {
    if (number < 0) {
      throw new IllegalArgumentException("phases are numbered from 0: " + number);
    } else if (drift == null || number == latest.number) {
      return latest;
    } else if (number == before.number) {
      return before;
    }
    Phase start = number > latest.number ? latest : number > before.number ? before : first(spec);
    int[] keyAtRank = start.keyAtRank.clone();
    double reached = 0;
    for (int step = start.number + 1; step <= number; step++) {
      reached = drift.enter(step, keyAtRank);
    }
    before = latest;
    latest = new Phase(number, keyAtRank, reached);
    return latest;
  }

  static String name(int key) {
    return "k" + (key + 1);
  }

  private static Phase first(ZipfSpec spec) {
    return new Phase(0, IntStream.range(0, spec.keys()).toArray(), 0);
  }
}
