package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

/** A figure beside what it should be. The median decides. */
record TargetCheck(String what, RepeatedFigure measured, String target, boolean met) {
  static TargetCheck atLeast(String what, RepeatedFigure measured, double limit) {
    return new TargetCheck(
        what, measured, "at least " + fixed(limit, 2), measured.median() >= limit);
  }

  static TargetCheck atMost(String what, RepeatedFigure measured, double limit) {
    return new TargetCheck(
        what, measured, "at most " + fixed(limit, 2), measured.median() <= limit);
  }

  static TargetCheck below(String what, RepeatedFigure measured, double limit) {
    return new TargetCheck(what, measured, "below " + fixed(limit, 2), measured.median() < limit);
  }
}
