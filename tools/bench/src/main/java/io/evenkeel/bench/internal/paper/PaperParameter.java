package io.evenkeel.bench.internal.paper;

import static io.evenkeel.protocol.internal.stats.Algorithm.LEAN;
import static io.evenkeel.protocol.internal.stats.Algorithm.MIN_MIG;
import static io.evenkeel.protocol.internal.stats.Algorithm.MIN_TABLE;
import static io.evenkeel.protocol.internal.stats.Algorithm.MIXED;
import static io.evenkeel.protocol.internal.stats.Algorithm.MIXED_BF;
import static io.evenkeel.protocol.internal.stats.Algorithm.READJ;

import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.List;
import java.util.stream.DoubleStream;

/** What the paper varies, one at a time, and the algorithms that it compares there. */
enum PaperParameter {
  TASKS("tasks"),
  TOLERANCE("tolerance θ"),
  KEYS("keys"),
  DEGREE("degree R"),
  FLUCTUATION("fluctuation f"),
  WINDOW("window w"),
  BETA("β"),
  TABLE("table limit");

  final String label;

  PaperParameter(String label) {
    this.label = label;
  }

  List<Double> range(int mostKeys) {
    DoubleStream values =
        switch (this) {
          case TASKS -> DoubleStream.of(5, 10, 15, 20, 30, 40);
          case TOLERANCE -> DoubleStream.of(0.02, 0.08, 0.15, 0.2, 0.3, 0.5);
          case KEYS ->
              DoubleStream.concat(
                  DoubleStream.of(5e3, 1e4, 1e5).filter(keys -> keys < mostKeys),
                  DoubleStream.of(mostKeys));
          case DEGREE -> DoubleStream.of(0, 1, 2, 8, 32, 256);
          case FLUCTUATION -> DoubleStream.of(0.1, 0.5, 1, 1.5, 2);
          case WINDOW -> DoubleStream.of(1, 5, 10, 15, 20);
          case BETA -> DoubleStream.of(1, 1.25, 1.5, 1.75, 2);
          case TABLE -> DoubleStream.of(16, 128, 512, 1024, 2048, 8192, 50_000);
        };
    return values.boxed().toList();
  }

  List<Algorithm> algorithms() {
    return switch (this) {
      case TASKS, TOLERANCE, KEYS, WINDOW -> List.of(MIXED, LEAN, MIN_TABLE);
      case DEGREE, TABLE -> List.of(MIXED, LEAN);
      case FLUCTUATION -> List.of(MIXED, LEAN, READJ, MIXED_BF);
      case BETA -> List.of(MIN_MIG);
    };
  }

  ParameterPoint set(ParameterPoint base, double value) {
    PlanSettings plan = base.plan();
    return new ParameterPoint(
        this == KEYS ? (int) value : base.keys(),
        this == TASKS ? (int) value : base.tasks(),
        this == FLUCTUATION ? value : base.fluctuation(),
        this == WINDOW ? (int) value : base.window(),
        new PlanSettings(
            plan.algorithm(),
            this == TOLERANCE ? value : plan.tolerance(),
            this == BETA ? value : plan.beta(),
            this == TABLE ? (int) value : plan.maxTableSize(),
            this == DEGREE ? (int) value : plan.degree()));
  }
}
