package io.evenkeel.cli.internal.analyze;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.sim.internal.replay.IntervalProfile;
import io.evenkeel.sim.internal.replay.ReplayResult;
import io.evenkeel.sim.internal.replay.StrategyResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Why an imbalance remains. Each interval's overload is put down to one cause, and the causes with
 * the most overload are told.
 */
final class ImbalanceCauses {
  /** A cause with less than this share of all overload is not worth a sentence. */
  private static final double WORTH_TELLING = 0.3;

  /** With fewer keys than this for each task, whole keys cannot be dealt out evenly. */
  private static final double FEW_KEYS = 4;

  /** Homes that are more uneven than this leave the table too much to mend. */
  private static final double UNEVEN_HOMES = 1.05;

  /** Chance that skews loads by less than this is not worth longer intervals. */
  private static final double LEAST_CHANCE = 0.1;

  /** Splitting costs a key its order, which a smaller gain than this is not worth. */
  private static final double WORTH_SPLITTING = 1.02;

  private enum Cause {
    NEW_KEYS,
    HOT_KEY,
    BURSTS,
    CHANGE,
    FEW_KEYS,
    CHANCE,
    UNKNOWN
  }

  private final ReplayResult analysis;
  private final StrategyResult course;
  private final Map<Cause, List<IntervalProfile>> intervals = new EnumMap<>(Cause.class);
  private final Map<Cause, Double> overloads = new EnumMap<>(Cause.class);

  ImbalanceCauses(ReplayResult analysis, StrategyResult course) {
    this.analysis = analysis;
    this.course = course;
    for (int i = 1; i < analysis.intervals().size(); i++) {
      IntervalProfile interval = analysis.intervals().get(i);
      double excess = course.steps().get(i).imbalance() - 1;
      Cause cause = causeOf(i, excess);
      intervals.computeIfAbsent(cause, first -> new ArrayList<>()).add(interval);
      overloads.merge(cause, excess * interval.load(), Double::sum);
    }
  }

  /** A cause must account for half of the excess, which is in mean loads of a task. */
  private Cause causeOf(int index, double excess) {
    IntervalProfile interval = analysis.intervals().get(index);
    boolean hot =
        interval.hottestShare() * interval.keys() > 2 && analysis.floor(interval) - 1 > excess / 2;
    boolean surged = interval.surge() * analysis.tasks() > excess / 2;
    if (hot && !analysis.split() && interval.surge() < interval.hottestShare() / 2) {
      return Cause.HOT_KEY;
    } else if (interval.newShare() > 0.5 && !hot) {
      return Cause.NEW_KEYS;
    } else if (surged) {
      boolean last = index + 1 == analysis.intervals().size();
      return last || analysis.intervals().get(index + 1).surgeFaded() ? Cause.BURSTS : Cause.CHANGE;
    } else if (interval.keys() < FEW_KEYS * analysis.tasks()) {
      return Cause.FEW_KEYS;
    }
    double chance = Math.sqrt(2 * Math.log(analysis.tasks()) / eventsPerTask(interval));
    return chance > Math.max(LEAST_CHANCE, excess / 2) ? Cause.CHANCE : Cause.UNKNOWN;
  }

  List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    double all = overloads.values().stream().mapToDouble(overload -> overload).sum();
    if (analysis.keys() < analysis.tasks() && course.splitKeys() == 0) {
      sentences.add(
          "The trace has fewer keys ("
              + analysis.keys()
              + ") than tasks ("
              + analysis.tasks()
              + "), so some tasks stay idle.");
    }
    tooFewBuckets().ifPresent(sentences::add);
    overloads.entrySet().stream()
        .filter(cause -> cause.getValue() > WORTH_TELLING * all)
        .sorted(Map.Entry.<Cause, Double>comparingByValue().reversed())
        .flatMap(
            cause ->
                tell(cause.getKey(), intervals.getOrDefault(cause.getKey(), List.of())).stream())
        .forEach(sentences::add);
    return sentences;
  }

  private Optional<String> tooFewBuckets() {
    int tasks = analysis.tasks();
    int most = (Buckets.COUNT + tasks - 1) / tasks;
    double uneven = (double) most * tasks / Buckets.COUNT;
    return uneven > UNEVEN_HOMES && analysis.byLoad(IntervalProfile::keys) >= FEW_KEYS * tasks
        ? Optional.of(
            "Evenkeel's "
                + fixed(Buckets.COUNT, 0)
                + " buckets are too few for "
                + count(tasks, "task")
                + ": some get "
                + most
                + " and others "
                + (most - 1)
                + ", which alone is an imbalance of "
                + fixed(uneven, 2)
                + ". With "
                + fixed(Integer.highestOneBit(tasks), 0)
                + " or "
                + fixed(2 * Integer.highestOneBit(tasks), 0)
                + " tasks they divide evenly.")
        : Optional.empty();
  }

  private Optional<String> tell(Cause cause, List<IntervalProfile> blamed) {
    String when =
        "in " + fixed(blamed.size(), 0) + " of " + count(analysis.intervals().size(), "interval");
    return Optional.ofNullable(
        switch (cause) {
          case NEW_KEYS ->
              analysis.byLoad(IntervalProfile::newShare) > 0.5
                  ? "Most keys do not recur: "
                      + percent(analysis.byLoad(IntervalProfile::newShare))
                      + " of an interval's load comes from new keys, which no plan can foresee."
                  : "New keys take over " + when + ", and a plan can place them only afterwards.";
          case HOT_KEY -> tooHot(blamed);
          case BURSTS ->
              "The load comes in bursts: "
                  + when
                  + " a key gains about "
                  + percent(mean(blamed, IntervalProfile::surge))
                  + " of the load, and it is over before a plan could help. A shorter interval may"
                  + " catch them.";
          case CHANGE ->
              "The load keeps shifting between keys: "
                  + when
                  + " one gains about "
                  + percent(mean(blamed, IntervalProfile::surge))
                  + " of it, and a plan can only follow. A shorter interval follows sooner.";
          case FEW_KEYS ->
              analysis.keys() < analysis.tasks()
                  ? null
                  : "An interval has only about "
                      + count(Math.round(mean(blamed, IntervalProfile::keys)), "key")
                      + " for "
                      + count(analysis.tasks(), "task")
                      + ", too few to deal out evenly; a finer key would help.";
          case CHANCE ->
              "A task gets only about "
                  + count(Math.round(mean(blamed, this::eventsPerTask)), "event")
                  + " an interval, so much of what remains may be chance; try longer intervals.";
          case UNKNOWN -> null;
        });
  }

  private String tooHot(List<IntervalProfile> blamed) {
    List<IntervalProfile> worst =
        blamed.stream()
            .collect(
                Collectors.groupingBy(
                    IntervalProfile::hottestKey, TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .max(
                Comparator.comparingDouble(
                    all ->
                        all.stream()
                            .mapToDouble(one -> one.load() * (analysis.floor(one) - 1))
                            .sum()))
            .orElseThrow();
    String key = worst.get(0).hottestKey();
    List<IntervalProfile> hottest =
        analysis.intervals().stream().filter(one -> one.hottestKey().equals(key)).toList();
    return "Key "
        + TerminalText.quote(key)
        + " is too hot to balance: it is the hottest in "
        + fixed(hottest.size(), 0)
        + " of "
        + count(analysis.intervals().size(), "interval")
        + ", with "
        + percent(mean(hottest, IntervalProfile::hottestShare))
        + " of their load. No grouping that keeps a key on one task gets below "
        + fixed(analysis.floorByLoad(), 2)
        + ". "
        + gainBySplitting();
  }

  private String gainBySplitting() {
    StrategyResult split = analysis.ifSplit();
    double gain = split == null ? 1 : course.imbalanceByLoad() / split.imbalanceByLoad();
    return split == null || gain < WORTH_SPLITTING
        ? "Splitting would gain little on this trace; a finer key may help."
        : "Splitting it would bring the imbalance to about "
            + fixed(split.imbalanceByLoad(), 2)
            + ", for another "
            + fixed(gain, gain < 1.5 ? 2 : 1)
            + " times the throughput. That takes a bolt that can merge states; see --split.";
  }

  private double eventsPerTask(IntervalProfile interval) {
    return (double) interval.events() / analysis.tasks();
  }

  /** Each interval counts by its load. */
  private static double mean(List<IntervalProfile> some, ToDoubleFunction<IntervalProfile> value) {
    return some.stream().mapToDouble(one -> one.load() * value.applyAsDouble(one)).sum()
        / some.stream().mapToDouble(IntervalProfile::load).sum();
  }

  private static String percent(double share) {
    return fixed(100 * share, share < 0.01 ? 2 : 0) + "%";
  }
}
