package io.evenkeel.cli.internal.bench.storm;

import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.examples.Q5;
import java.util.Locale;

/** The parts of {@code bench storm}. Those without Storm come first, while the JVM is quiet. */
public enum Section {
  ALLOCATION,
  KEYS,
  STEADY,
  DRIFT,
  SELFJOIN,
  Q5,
  PKG,
  QUEUEING,
  PAUSE,
  SCALE,
  OVERHEAD,
  CLUSTER;

  Finding measure(Arena arena) {
    return switch (this) {
      case ALLOCATION -> Allocations.measure(arena);
      case KEYS -> ManyKeys.measure(arena, 1_000_000);
      case STEADY -> Comparisons.steady(arena);
      case DRIFT -> Comparisons.drift(arena);
      case SELFJOIN -> Comparisons.selfJoin(arena);
      case Q5 -> Comparisons.q5(arena);
      case PKG -> Comparisons.partialKeys(arena);
      case QUEUEING -> Comparisons.queueing(arena);
      case PAUSE -> Pauses.measure(arena);
      case SCALE -> ScaleOut.measure(arena, false);
      case CLUSTER -> ScaleOut.measure(arena, true);
      case OVERHEAD -> Comparisons.overhead(arena);
    };
  }

  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
