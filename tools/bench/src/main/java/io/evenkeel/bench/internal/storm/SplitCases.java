package io.evenkeel.bench.internal.storm;

import java.util.EnumSet;
import java.util.Set;

/** What {@link SplitSection} runs: each of these streams at each of these loads. */
public record SplitCases(Set<Keys> streams, Set<Load> loads) {
  public static final SplitCases ALL =
      new SplitCases(EnumSet.allOf(Keys.class), EnumSet.allOf(Load.class));

  /** A stream. All but the last have a key that is too hot for one task. */
  public enum Keys {
    Z_1_2("z1.2"),
    Z_1_5("z1.5"),
    Z_2_0("z2.0"),
    EMPTY("empty"),
    CHANGING("changing"),
    Z_0_85("z0.85");

    private final String label;

    Keys(String label) {
      this.label = label;
    }

    BenchWorkload workload(BenchEffort effort) {
      return switch (this) {
        case Z_1_2 -> BenchWorkload.count(label, BenchWorkload.KEYS, 1.2, effort);
        case Z_1_5 -> BenchWorkload.count(label, BenchWorkload.KEYS, 1.5, effort);
        case Z_2_0 -> BenchWorkload.count(label, BenchWorkload.KEYS, 2, effort);
        case EMPTY -> BenchWorkload.emptyKey(0.3, effort);
        case CHANGING -> BenchWorkload.shift(BenchWorkload.KEYS, 1.5, effort).named(label);
        case Z_0_85 -> BenchWorkload.steady(effort);
      };
    }

    @Override
    public String toString() {
      return label;
    }
  }

  /** In percent of what the tasks can take. */
  public enum Load {
    SATURATED,
    PACED;

    @Override
    public String toString() {
      return this == SATURATED ? "100" : "70";
    }
  }

  /** The stream with no hot key has no target for latency, so it runs only at saturation. */
  boolean has(Keys keys, Load load) {
    return streams.contains(keys)
        && loads.contains(load)
        && (keys != Keys.Z_0_85 || load == Load.SATURATED);
  }

  public boolean isEmpty() {
    return streams.stream().noneMatch(keys -> loads.stream().anyMatch(load -> has(keys, load)));
  }
}
