package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.List;

/** The planners, by the names that users give them. */
public enum Algorithm {
  LEAN("lean", 0.4),
  MIXED("mixed", 1),
  MIXED_BF("mixed-bf", 1),
  MIN_TABLE("min-table", 1),
  MIN_MIG("min-mig", 1),
  LLFD("llfd", 1),
  SIMPLE("simple", 1),
  READJ("readj", 1);

  private final String label;
  private final double smoothing;

  Algorithm(String label, double smoothing) {
    this.label = label;
    this.smoothing = smoothing;
  }

  @JsonCreator
  public static Algorithm named(String label) {
    return Arrays.stream(values())
        .filter(algorithm -> algorithm.label.equals(label))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "unknown algorithm '" + label + "': use one of " + List.of(values())));
  }

  /** The weight of the last interval in a key's expected cost; 1 forgets all earlier ones. */
  public double smoothing() {
    return smoothing;
  }

  @JsonValue
  @Override
  public String toString() {
    return label;
  }
}
