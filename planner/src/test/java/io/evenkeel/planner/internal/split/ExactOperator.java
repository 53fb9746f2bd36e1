package io.evenkeel.planner.internal.split;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Keys whose costs are known exactly, under a real routing. Key number i has the value i. */
final class ExactOperator {
  final double[] costs;
  Routing routing;
  PlanSettings settings = PlanSettings.DEFAULTS;
  double busy = 0.7;

  /** The load that a task would have worked off, had it been busy all the time. */
  double applied = 1;

  ExactOperator(int tasks, double[] costs) {
    this.costs = costs;
    routing = Routing.initial(tasks);
  }

  /** Key 0 has this share of the load, and 3,000 others have the rest alike. */
  static ExactOperator withOneHotKey(int tasks, double share) {
    double[] costs = new double[3001];
    Arrays.fill(costs, 1);
    ExactOperator operator = new ExactOperator(tasks, costs);
    operator.heat(share);
    return operator;
  }

  void heat(double share) {
    costs[0] = (Arrays.stream(costs).sum() - costs[0]) * share / (1 - share);
  }

  double share() {
    return Arrays.stream(costs).sum() / routing.tasks();
  }

  double costOf(Key key) {
    return costs[((Number) key.value()).intValue()];
  }

  List<Integer> partsOf(int key) {
    return routing.partsOf(Key.of(key));
  }

  void split(Split split) {
    routing =
        routing.after(
            new Batch(new Attempt(0, 1), List.of(), List.of()).splitting(List.of(split), routing));
  }

  List<LoadReport> reports() {
    return summaries().stream().map(TaskSummary::report).toList();
  }

  Plan plan(boolean forced) {
    return SplitPolicy.decide(
            reports(), routing.splits(), settings, forced, Double.POSITIVE_INFINITY)
        .plan();
  }

  Plan rebalance() {
    return follow(plan(false), routing.tasks());
  }

  Plan scale(int tasks) {
    return follow(
        SplitScaling.plan(routing, reports(), routing.tasks(), tasks, settings.tolerance()), tasks);
  }

  Plan follow(Plan plan, int tasks) {
    List<PlannedKey> keys = new ArrayList<>(plan.keys());
    summaries().forEach(summary -> keys.addAll(summary.name(plan.vectors())));
    Batch moves =
        new Batch(
            new Attempt(0, 1),
            keys.stream().map(PlannedKey::move).toList(),
            plan.buckets().stream().map(PlannedBucket::move).toList(),
            tasks);
    routing = routing.after(moves.splitting(plan.splits(), routing));
    return plan;
  }

  /** With none of the planner's code: split keys go, bit by bit, to their least loaded parts. */
  double imbalance() {
    double[] loads = new double[routing.tasks()];
    for (int key = 0; key < costs.length; key++) {
      loads[routing.taskOf(Key.of(key))] += partsOf(key).isEmpty() ? costs[key] : 0;
    }
    // Over many intervals, in which the tasks' backlogs come to show what the shares should be.
    double[] backlogs = new double[loads.length];
    int steps = 20_000;
    for (int step = 0; step < steps; step++) {
      Arrays.setAll(backlogs, task -> backlogs[task] + loads[task]);
      for (Split split : routing.splits()) {
        int shortest = split.parts().get(0).task();
        for (Split.Part part : split.parts()) {
          shortest = backlogs[part.task()] < backlogs[shortest] ? part.task() : shortest;
        }
        backlogs[shortest] += costOf(split.key());
      }
    }
    return share() == 0 ? 1 : Arrays.stream(backlogs).max().orElseThrow() / steps / share();
  }

  private List<TaskSummary> summaries() {
    List<KeySample> samples =
        IntStream.range(0, routing.tasks()).mapToObj(task -> new KeySample(task, 0)).toList();
    for (int number = 0; number < costs.length; number++) {
      Key key = Key.of(number);
      samples
          .get(routing.taskOf(key))
          .add(key.value(), key.bucket(), routing.homeOf(key.bucket()), costs[number], 100);
    }
    TaskActivity activity = new TaskActivity(0, 1, busy * applied, busy);
    return samples.stream()
        .map(sample -> TaskSummary.of(sample, activity, settings.degree()))
        .toList();
  }
}
