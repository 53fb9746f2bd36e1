package io.evenkeel.cli.internal.analyze;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.replay.ReplayResult;
import io.evenkeel.sim.internal.replay.ReplayResult.Interval;
import io.evenkeel.sim.internal.replay.StrategyResult;
import io.evenkeel.sim.internal.replay.TraceReplay;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What a replay means for its user, in plain words. */
final class AnalysisVerdict {
  /** A smaller gain would not show in a real topology. */
  private static final double NOTICEABLE = 1.05;

  /** With fewer events than this for a task and interval, chance alone skews loads by a tenth. */
  private static final double FEW_EVENTS = 300;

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
    return fields.imbalance() / chosen.imbalance();
  }

  String text() {
    if (analysis.intervals().size() < 2) {
      return "No verdict: the trace has one interval, and a plan shows only in the next."
          + " Use a shorter --interval or a lower --every.";
    }
    List<String> sentences = new ArrayList<>();
    sentences.add(gain() >= NOTICEABLE ? expectedGain() : noGain());
    if (chosen.imbalance() > limit) {
      obstacle().ifPresent(sentences::add);
    }
    return String.join(" ", sentences);
  }

  private String expectedGain() {
    return "Expect about "
        + fixed(gain(), gain() < 1.5 ? 2 : 1)
        + " times the throughput, where the busiest task is the bottleneck: imbalance falls from "
        + fixed(fields.imbalance(), 2)
        + " to "
        + fixed(chosen.imbalance(), 2)
        + (chosen.migrations() == 0
            ? ", through a better hash alone."
            : ", and " + fixed(chosen.movedPercent(), 2) + "% of the state moves per interval.");
  }

  private String noGain() {
    return fields.imbalance() <= limit
        ? "Expect no gain: fieldsGrouping already balances this trace, at an imbalance of "
            + fixed(fields.imbalance(), 2)
            + "."
        : "Expect no gain: imbalance is "
            + fixed(fields.imbalance(), 2)
            + " with fieldsGrouping and "
            + fixed(chosen.imbalance(), 2)
            + " with Evenkeel.";
  }

  /** What keeps the imbalance above the tolerance, where the trace shows it. */
  private Optional<String> obstacle() {
    double eventsPerTask =
        (double) analysis.events() / analysis.intervals().size() / analysis.tasks();
    if (analysis.keys() < analysis.tasks()) {
      return Optional.of(
          "The trace has fewer keys ("
              + analysis.keys()
              + ") than tasks ("
              + analysis.tasks()
              + "), so some tasks stay idle. "
              + tooHot());
    } else if (analysis.newShare() > 0.5) {
      return Optional.of(
          "Most keys do not recur: "
              + fixed(100 * analysis.newShare(), 0)
              + "% of an interval's load comes from new keys, which no plan can foresee.");
    } else if (analysis.floor() > limit) {
      return Optional.of(tooHot());
    } else if (eventsPerTask < FEW_EVENTS && gain() < NOTICEABLE) {
      return Optional.of(
          "A task gets only about "
              + count(Math.round(eventsPerTask), "event")
              + " an interval, so much of that is chance; try longer intervals.");
    }
    return Optional.empty();
  }

  private String tooHot() {
    Map<String, List<Interval>> byHottest =
        analysis.intervals().stream()
            .collect(
                Collectors.groupingBy(Interval::hottestKey, TreeMap::new, Collectors.toList()));
    List<Interval> worst =
        byHottest.values().stream()
            .max(
                Comparator.comparingDouble(
                    all -> all.stream().mapToDouble(i -> analysis.floor(i) - 1).sum()))
            .orElseThrow();
    double share = worst.stream().mapToDouble(Interval::hottestShare).average().orElseThrow();
    return "Key "
        + TerminalText.quote(worst.get(0).hottestKey())
        + " is too hot to balance: it is the hottest in "
        + fixed(worst.size(), 0)
        + " of "
        + count(analysis.intervals().size(), "interval")
        + ", with "
        + fixed(100 * share, 0)
        + "% of their load. No grouping that keeps a key on one task gets below "
        + fixed(analysis.floor(), 2)
        + "; for that, split the key or use a finer one.";
  }
}
