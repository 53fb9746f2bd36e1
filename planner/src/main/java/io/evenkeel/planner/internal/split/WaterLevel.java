package io.evenkeel.planner.internal.split;

import java.util.Arrays;
import java.util.List;

/**
 * Where the load of split keys ends up. Senders prefer the part with the shortest backlog, so each
 * key fills its least loaded tasks to one level, as water would.
 */
public final class WaterLevel {
  private static final int MOST_SWEEPS = 200;

  /** The keys have settled once a sweep shifts less than this part of each. */
  private static final double SETTLED = 1e-5;

  private final double[] loads;
  private final double[][] amounts;

  /** A key's whole load, and the tasks that it is split over. */
  public record Flow(double cost, List<Integer> tasks) {}

  /** {@code whole} is each task's load from the keys that are not split. */
  public WaterLevel(double[] whole, List<Flow> flows) {
    loads = whole.clone();
    amounts = flows.stream().map(flow -> new double[flow.tasks().size()]).toArray(double[][]::new);
    boolean settled = false;
    // Keys that share a task push each other aside, so each is poured again until none shifts.
    for (int sweep = 0; sweep < MOST_SWEEPS && !settled; sweep++) {
      settled = true;
      for (int key = 0; key < amounts.length; key++) {
        double[] before = amounts[key];
        Flow flow = flows.get(key);
        add(flow.tasks(), before, -1, loads);
        amounts[key] = pour(flow, loads);
        for (int part = 0; part < before.length; part++) {
          settled &= Math.abs(amounts[key][part] - before[part]) <= SETTLED * flow.cost();
        }
      }
    }
  }

  /** Adds one key to the loads, and says how much each of its tasks took. */
  static double[] pour(Flow flow, double[] loads) {
    double[] floors = flow.tasks().stream().mapToDouble(task -> loads[task]).sorted().toArray();
    double sum = flow.cost();
    int covered = 0;
    do {
      sum += floors[covered++];
    } while (covered < floors.length && sum / covered > floors[covered]);
    double level = sum / covered;
    double[] taken =
        flow.tasks().stream().mapToDouble(task -> Math.max(0, level - loads[task])).toArray();
    add(flow.tasks(), taken, 1, loads);
    return taken;
  }

  static void add(List<Integer> tasks, double[] amounts, int sign, double[] loads) {
    for (int part = 0; part < amounts.length; part++) {
      loads[tasks.get(part)] += sign * amounts[part];
    }
  }

  /** By task, with the split keys in them. */
  public double[] loads() {
    return loads.clone();
  }

  double highest() {
    return Arrays.stream(loads).max().orElseThrow();
  }

  /** How much each of a flow's tasks takes. */
  double[] amounts(int flow) {
    return amounts[flow];
  }
}
