package io.evenkeel.cli.internal.bench.storm;

import static io.evenkeel.cli.internal.Amounts.fixed;

/** A figure beside what it should be. The median decides. */
record Target(String what, Spread measured, String target, boolean met) {
  static Target atLeast(String what, Spread measured, double limit) {
    return new Target(what, measured, "at least " + fixed(limit, 2), measured.median() >= limit);
  }

  static Target atMost(String what, Spread measured, double limit) {
    return new Target(what, measured, "at most " + fixed(limit, 2), measured.median() <= limit);
  }

  static Target below(String what, Spread measured, double limit) {
    return new Target(what, measured, "below " + fixed(limit, 2), measured.median() < limit);
  }
}
