package io.evenkeel.cli.internal.analyze;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.replay.ReplayResult;
import io.evenkeel.sim.internal.replay.StrategyResult;
import io.evenkeel.sim.internal.replay.TraceReplay;
import java.util.ArrayList;
import java.util.List;

/** What a replay means for its user, in plain words. Each interval counts by its load. */
final class AnalysisVerdict {
  /** A smaller gain would not show in a real topology. */
  private static final double NOTICEABLE = 1.05;

  /** A loss is told sooner than a gain is promised. */
  private static final double LOSS = 0.97;

  private final ReplayResult analysis;
  private final StrategyResult fields;
  private final StrategyResult chosen;
  private final double limit;

  AnalysisVerdict(ReplayResult analysis, PlanSettings settings) {
    this.analysis = analysis;
    fields = analysis.course(TraceReplay.FIELDS);
    chosen = analysis.course(settings.algorithm().toString());
    limit = 1 + settings.tolerance();
  }

  /** The factor by which throughput would rise, if the busiest task is what limits it. */
  double gain() {
    return fields.imbalanceByLoad() / chosen.imbalanceByLoad();
  }

  String text() {
    if (analysis.intervals().size() < 2) {
      return "No verdict: the trace has one interval, and a plan shows only in the next."
          + " Use a shorter --interval or a lower --every.";
    }
    List<String> sentences = new ArrayList<>();
    sentences.add(
        gain() >= NOTICEABLE ? expectedGain() : gain() < LOSS ? expectedLoss() : noGain());
    if (analysis.split()) {
      sentences.add(
          chosen.splitKeys() == 0
              ? "No key is split."
              : "That takes a mergeable bolt, with at most "
                  + count(chosen.splitKeys(), "key")
                  + " split at a time.");
    }
    if (chosen.imbalanceByLoad() > limit || gain() < LOSS) {
      sentences.addAll(new ImbalanceCauses(analysis, chosen).sentences());
    }
    return String.join(" ", sentences);
  }

  private String expectedGain() {
    return "Expect about "
        + fixed(gain(), gain() < 1.5 ? 2 : 1)
        + " times the throughput, where the busiest task is the bottleneck: imbalance falls from "
        + fixed(fields.imbalanceByLoad(), 2)
        + " to "
        + fixed(chosen.imbalanceByLoad(), 2)
        + (chosen.migrations() == 0
            ? ", through a better hash alone."
            : ", and " + fixed(chosen.movedPercent(), 2) + "% of the state moves per interval.");
  }

  private String noGain() {
    return fields.imbalanceByLoad() <= limit
        ? "Expect no gain: fieldsGrouping already balances this trace, at an imbalance of "
            + fixed(fields.imbalanceByLoad(), 2)
            + "."
        : "Expect no gain: imbalance is "
            + fixed(fields.imbalanceByLoad(), 2)
            + " with fieldsGrouping and "
            + fixed(chosen.imbalanceByLoad(), 2)
            + " with Evenkeel.";
  }

  private String expectedLoss() {
    return "Expect a loss of about "
        + fixed(100 * (1 - gain()), 0)
        + "% of the throughput, where the busiest task is the bottleneck: imbalance rises from "
        + fixed(fields.imbalanceByLoad(), 2)
        + " with fieldsGrouping to "
        + fixed(chosen.imbalanceByLoad(), 2)
        + ".";
  }
}
