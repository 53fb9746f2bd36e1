package io.evenkeel.bench.internal.storm;

import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.examples.Q5;
import java.util.Locale;

/** The parts of {@code bench storm}. Those without Storm come first, while the JVM is quiet. */
public enum BenchSection {
  ALLOCATION,
  KEYS,
  STEADY,
  SHIFT,
  DRIFT,
  SELFJOIN,
  Q5,
  PKG,
  SPLIT,
  QUEUEING,
  PAUSE,
  SCALE,
  OVERHEAD,
  ORDINARY,
  OVERLOAD,
  STATE,
  TRANSFER,
  STORE,
  CLUSTER;

  SectionResult measure(BenchRunner runner) {
    return switch (this) {
      case ALLOCATION -> AllocationSection.measure(runner);
      case KEYS -> ManyKeysSection.measure(runner, 1_000_000);
      case STEADY -> ComparisonSections.steady(runner);
      case SHIFT -> ComparisonSections.shift(runner);
      case OVERLOAD -> OverloadSection.measure(runner);
      case STATE -> StateSizeSection.measure(runner);
      case TRANSFER -> TransferSection.measure(runner, 2000);
      case STORE -> StoreSection.measure(runner, 1_000_000);
      case DRIFT -> ComparisonSections.drift(runner);
      case SELFJOIN -> ComparisonSections.selfJoin(runner);
      case Q5 -> ComparisonSections.q5(runner);
      case PKG -> ComparisonSections.partialKeys(runner);
      case SPLIT -> SplitSection.measure(runner);
      case QUEUEING -> ComparisonSections.queueing(runner);
      case PAUSE -> PauseSection.measure(runner);
      case SCALE -> ScaleOutSection.measure(runner, false);
      case CLUSTER -> ScaleOutSection.measure(runner, true);
      case ORDINARY -> OrdinaryBoltSection.measure(runner);
      case OVERHEAD -> ComparisonSections.overhead(runner);
    };
  }

  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
