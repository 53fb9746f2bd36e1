package io.evenkeel.planner.internal.split;

import io.evenkeel.planner.internal.model.SplitLoad;
import io.evenkeel.planner.internal.split.WaterLevel.Flow;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Hot keys, each over its tasks, on top of the loads that the whole keys bring. */
final class Spread {
  /** A key gets no further task once its parts average this much of a task's share. */
  private static final double LEAST_PART = 0.25;

  /** A key that has cooled to this many times the tasks that it could get gives some up. */
  private static final double TOO_WIDE = 1.5;

  /** The part of the tolerance that may go unused, for the sake of fewer parts. */
  private static final double AIM = 0.125;

  /** A part with no room now still gets this much of an even share. */
  private static final double TRICKLE = 0.02;

  private final double[] whole;
  private final List<HotKey> keys;
  private final List<Flow> flows;
  private final WaterLevel level;

  private Spread(double[] whole, List<HotKey> keys, List<Flow> flows) {
    this.whole = whole;
    this.keys = keys;
    this.flows = flows;
    level = new WaterLevel(whole, flows);
  }

  /** Split keys, over the tasks that they have. */
  static Spread asItIs(double[] whole, List<HotKey> keys) {
    return new Spread(
        whole, keys, keys.stream().map(key -> new Flow(key.cost(), key.tasks())).toList());
  }

  /**
   * Each key keeps its tasks, and gets the fewest more that have room for it. Light keys choose
   * first, since the heaviest may have the most tasks, and so can use the smallest gaps.
   */
  static Spread chosen(double[] whole, List<HotKey> hot, double share, double tolerance) {
    List<HotKey> keys = hot.stream().sorted(Comparator.comparingDouble(HotKey::cost)).toList();
    List<Flow> flows = new ArrayList<>();
    for (HotKey key : keys) {
      Set<Integer> kept = new TreeSet<>(tooWide(key, share) ? List.of() : key.tasks());
      kept.removeIf(task -> task >= whole.length);
      kept.add(key.owner());
      // A key that has yet to choose its tasks would only flood its owner.
      flows.add(new Flow(kept.size() > 1 ? key.cost() : 0, List.copyOf(kept)));
    }
    WaterLevel before = new WaterLevel(whole, flows);
    double[] loads = before.loads();
    for (int at = 0; at < keys.size(); at++) {
      HotKey key = keys.get(at);
      List<Integer> kept = flows.get(at).tasks();
      WaterLevel.add(kept, before.amounts(at), -1, loads);
      double limit = share * (1 + AIM * tolerance);
      flows.set(at, new Flow(key.cost(), widened(key, kept, loads, limit, mostTasks(key, share))));
      WaterLevel.pour(flows.get(at), loads);
    }
    return new Spread(whole, keys, flows);
  }

  private static List<Integer> widened(
      HotKey key, List<Integer> kept, double[] loads, double limit, int most) {
    Set<Integer> tasks = new TreeSet<>(kept);
    double room = kept.stream().mapToDouble(task -> Math.max(0, limit - loads[task])).sum();
    if (room < key.cost() && tasks.size() >= most) {
      tasks.removeIf(task -> task != key.owner() && loads[task] >= limit);
    }
    List<Integer> others =
        IntStream.range(0, loads.length)
            .boxed()
            .filter(task -> !tasks.contains(task))
            .sorted(Comparator.comparingDouble(task -> loads[task]))
            .toList();
    for (int task : others) {
      boolean needed = room < key.cost() && tasks.size() < most && loads[task] < limit;
      if (!needed && tasks.size() >= 2 && tasks.size() * limit >= key.cost()) {
        break;
      }
      tasks.add(task);
      room += Math.max(0, limit - loads[task]);
    }
    return List.copyOf(tasks);
  }

  private static int mostTasks(HotKey key, double share) {
    return (int) Math.max(2, Math.ceil(key.cost() / (LEAST_PART * share)));
  }

  static boolean tooWide(HotKey key, double share) {
    double most = Math.ceil((key.cost() + key.error()) / (LEAST_PART * share));
    return key.tasks().size() > TOO_WIDE * Math.max(2, most);
  }

  double[] loads() {
    return level.loads();
  }

  double highest() {
    return level.highest();
  }

  /** The highest load among the tasks that take some of a key, which more room would lower. */
  double highestPart() {
    double[] loads = loads();
    return IntStream.range(0, loads.length)
        .filter(task -> loads[task] > whole[task] * (1 + 1e-9))
        .mapToDouble(task -> loads[task])
        .max()
        .orElse(0);
  }

  /** The highest load if senders went by the keys' present shares alone. */
  double highestByShares() {
    double[] loads = whole.clone();
    for (HotKey key : keys) {
      key.present().parts().forEach(part -> loads[part.task()] += part.share() * key.cost());
    }
    return Arrays.stream(loads).max().orElseThrow();
  }

  /** The keys' load where it lies, but no more than {@code most} on a task. */
  SplitLoad load(double most) {
    double[] loads = loads();
    List<Double> placed = new ArrayList<>();
    double unplaced = 0;
    for (int task = 0; task < loads.length; task++) {
      double taken = Math.max(0, loads[task] - whole[task]);
      placed.add(Math.min(most, taken));
      unplaced += Math.max(0, taken - most);
    }
    return new SplitLoad(HotKeys.names(keys), placed, unplaced);
  }

  /** What turns the present splits into these. */
  List<Split> changes(List<Split> present) {
    List<Split> changes = new ArrayList<>();
    for (int at = 0; at < keys.size(); at++) {
      changes.add(split(keys.get(at), flows.get(at).tasks(), level.amounts(at)));
    }
    changes.removeAll(present);
    Set<Key> hot = HotKeys.names(keys);
    present.stream()
        .map(Split::key)
        .filter(key -> !hot.contains(key))
        .map(Split::joined)
        .forEach(changes::add);
    return changes;
  }

  private static Split split(HotKey key, List<Integer> tasks, double[] amounts) {
    if (tasks.size() < 2 || key.cost() == 0) {
      return Split.even(key.key(), tasks);
    }
    double least = TRICKLE * key.cost() / tasks.size();
    double[] weights = Arrays.stream(amounts).map(amount -> Math.max(least, amount)).toArray();
    double sum = Arrays.stream(weights).sum();
    return new Split(
        key.key(),
        IntStream.range(0, weights.length)
            .mapToObj(part -> new Split.Part(tasks.get(part), weights[part] / sum))
            .toList());
  }
}
