package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.List;

/** The planners, by the names that users give them. */
public enum Algorithm {
  LEAN("lean"),
  MIXED("mixed"),
  MIXED_BF("mixed-bf"),
  MIN_TABLE("min-table"),
  MIN_MIG("min-mig"),
  LLFD("llfd"),
  SIMPLE("simple"),
  READJ("readj");

  private final String label;

  Algorithm(String label) {
    this.label = label;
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

  /** Whether it plans on a forecast. The paper's algorithms see the last period only. */
  public boolean forecasts() {
    return this == LEAN;
  }

  @JsonValue
  @Override
  public String toString() {
    return label;
  }
}
