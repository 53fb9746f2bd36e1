package io.evenkeel.planner.internal.forecast;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TransientKeyLoad;
import java.util.List;

/**
 * Puts a better estimate of each task's load in the place of its report's. The keys of a task keep
 * their proportions.
 *
 * @param factors for each task, what to multiply its costs by
 * @param variances for each task, how uncertain its corrected load is, as a report would state it
 */
public record DemandCorrection(List<Double> factors, List<Double> variances) {
  /** Takes the reports at their word. */
  public static final DemandCorrection NONE = new DemandCorrection(List.of(), List.of());

  public double factor(int task) {
    return task < factors.size() ? factors.get(task) : 1;
  }

  public List<LoadReport> apply(List<LoadReport> reports) {
    return factors.isEmpty() ? reports : reports.stream().map(this::apply).toList();
  }

  /** Gives the moves the costs that their tasks reported, by which those know their vectors. */
  public RebalanceDecision undo(RebalanceDecision decision) {
    if (factors.isEmpty()) {
      return decision;
    }
    Plan plan = decision.plan();
    return new RebalanceDecision(
        new Plan(
            plan.keys().stream()
                .map(
                    key ->
                        new PlannedKey(
                            key.move(), key.cost() / factor(key.move().from()), key.state()))
                .toList(),
            // A reported vector's cost is a float, so rounding to one recovers it exactly.
            plan.vectors().stream()
                .map(vector -> withCost(vector, (float) (vector.cost() / factor(vector.task()))))
                .toList(),
            plan.buckets().stream()
                .map(
                    one ->
                        new PlannedBucket(
                            one.move(), one.cost() / factor(one.move().from()), one.state()))
                .toList(),
            plan.imbalanceBefore(),
            plan.imbalance(),
            plan.balanced(),
            plan.tableSize(),
            plan.tooHot()),
        decision.reason());
  }

  private LoadReport apply(LoadReport report) {
    double factor = factor(report.task());
    TransientKeyLoad passing = report.passing();
    return new LoadReport(
        report.task(),
        report.activity(),
        variances.get(report.task()),
        report.named().stream()
            .map(
                key ->
                    new KeyLoad(
                        key.key(), key.bucket(), key.home(), key.cost() * factor, key.state()))
            .toList(),
        report.vectors().stream().map(vector -> withCost(vector, vector.cost() * factor)).toList(),
        report.buckets().stream()
            .map(load -> new BucketLoad(load.bucket(), load.cost() * factor, load.state()))
            .toList(),
        // The variance covers new keys too.
        new TransientKeyLoad(passing.keys(), passing.cost() * factor, passing.state(), 0, 0));
  }

  private static KeyVector withCost(KeyVector vector, double cost) {
    return new KeyVector(
        vector.next(), vector.task(), vector.home(), cost, vector.state(), vector.count());
  }
}
