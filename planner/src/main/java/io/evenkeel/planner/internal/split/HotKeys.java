package io.evenkeel.planner.internal.split;

import io.evenkeel.protocol.internal.forecast.OperatorForecast;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Which keys should be split. One that is in doubt stays as it is. */
final class HotKeys {
  /** A cost must be past its bound by so many standard errors. */
  private static final double SURE = 2;

  /** A split key is joined below this part of a task's share. The gap keeps it from flapping. */
  private static final double COOL = 0.8;

  /** The part of the default tolerance, or of a tighter one, that a whole key may use up. */
  private static final double TOLERATED = 0.25;

  /** Heaviest first: every split key, and the whole ones that might be hot. */
  private final List<HotKey> keys;

  private HotKeys(List<HotKey> keys) {
    this.keys = keys;
  }

  /** From a report of each task, in task order. */
  static HotKeys forecast(
      List<LoadReport> reports, OperatorForecast forecast, List<Split> splits, double share) {
    Map<Key, HotKey> found = unreported(splits);
    for (int task = 0; task < reports.size(); task++) {
      int owner = task;
      read(
          reports.get(task),
          index -> forecast.namedCost(owner, index),
          forecast.load(task),
          forecast.uncertainty(task) / forecast.slowness(task),
          share,
          found);
    }
    return heaviestFirst(found);
  }

  /** From whatever reports there are, which may be old. */
  static HotKeys reported(List<LoadReport> reports, Routing routing, double share) {
    Map<Key, HotKey> found = unreported(routing.splits());
    for (LoadReport report : reports) {
      double error = report.basis() == null ? 0 : Math.sqrt(report.basis().uncertainty());
      read(
          report,
          index -> report.named().get(index).cost(),
          report.expectedLoad(),
          error,
          share,
          found);
    }
    found.replaceAll((key, hot) -> hot.ownedBy(routing.taskOf(key)));
    return heaviestFirst(found);
  }

  /** A split key that its owner does not name has no load to speak of. */
  private static Map<Key, HotKey> unreported(List<Split> splits) {
    Map<Key, HotKey> found = new LinkedHashMap<>();
    splits.forEach(split -> found.put(split.key(), new HotKey(split, split.tasks().get(0), 0, 0)));
    return found;
  }

  private static void read(
      LoadReport report,
      IntToDoubleFunction costs,
      double load,
      double error,
      double share,
      Map<Key, HotKey> found) {
    for (int index = 0; index < report.named().size(); index++) {
      KeyLoad named = report.named().get(index);
      double cost = costs.applyAsDouble(index);
      HotKey known = found.get(named.key());
      if (known == null ? cost > share : cost > known.cost()) {
        Split present = known == null ? Split.joined(named.key()) : known.present();
        // A key has the part of its task's variance that it has of its load.
        double own = error * Math.sqrt(cost / Math.max(cost, load));
        found.put(named.key(), new HotKey(present, report.task(), cost, own));
      }
    }
  }

  private static HotKeys heaviestFirst(Map<Key, HotKey> found) {
    return new HotKeys(
        found.values().stream().sorted(Comparator.comparingDouble(key -> -key.cost())).toList());
  }

  /** The load of a task on the fastest machine, if all were level. */
  static double share(OperatorForecast forecast, int tasks) {
    return IntStream.range(0, tasks).mapToDouble(forecast::load).sum()
        / IntStream.range(0, tasks).mapToDouble(task -> 1 / forecast.slowness(task)).sum();
  }

  List<HotKey> split() {
    return keys.stream().filter(HotKey::isSplit).toList();
  }

  /** The split keys that have not cooled. */
  List<HotKey> stillHot(double share) {
    return keys.stream().filter(key -> key.isSplit() && !cooled(key, share)).toList();
  }

  /**
   * Those, and the whole keys that are above a task's share beyond doubt. Half as sure will do
   * beside another split key, since the operator then has parts to merge anyway.
   *
   * @param applied the mean load that tasks have just worked off. While keys are split, a share is
   *     taken to be no less, since word of their load is late where their parts are.
   */
  List<HotKey> wanted(double share, double applied, double tolerance) {
    boolean loose = tolerance > PlanSettings.DEFAULTS.tolerance();
    double least = split().isEmpty() ? 0 : applied;
    double bound = Math.max(share, least) * (1 + (loose ? 1 : TOLERATED) * tolerance);
    List<HotKey> wanted = new ArrayList<>(stillHot(share));
    for (HotKey key : keys) {
      double errors = wanted.isEmpty() ? SURE : SURE / 2;
      if (!key.isSplit()
          && key.cost() - errors * key.error() > bound
          && wanted.size() < SplitPolicy.MOST_KEYS) {
        wanted.add(key);
      }
    }
    return wanted;
  }

  private static boolean cooled(HotKey key, double share) {
    return key.cost() + SURE * key.error() < COOL * share;
  }

  static Set<Key> names(List<HotKey> some) {
    return some.stream().map(HotKey::key).collect(Collectors.toSet());
  }
}
