package io.evenkeel.planner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.planner.internal.forecast.DemandCorrection;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class CorrectionTest {
  private static final int TASKS = 5;

  @Test
  void aPlanOnCorrectedLoadsBalancesThoseAndItsTasksCanNameItsKeys() {
    List<TaskSummary> summaries =
        PlanningCase.zipf(5000, TASKS, 0, 1).summaries(PlanSettings.DEFAULTS.degree(), 1);
    DemandCorrection correction =
        new DemandCorrection(List.of(1.7, 0.9, 1.0, 0.7, 1.1), Collections.nCopies(TASKS, 0.0));
    List<LoadReport> reports =
        correction.apply(summaries.stream().map(TaskSummary::report).toList());

    Plan plan =
        correction.undo(RebalancePolicy.decide(reports, PlanSettings.DEFAULTS, false)).plan();

    assertThat(plan.vectors()).isNotEmpty();
    List<PlannedKey> keys = new ArrayList<>(plan.keys());
    summaries.forEach(summary -> keys.addAll(summary.name(plan.vectors())));
    double[] loads = reports.stream().mapToDouble(LoadReport::expectedLoad).toArray();
    for (PlannedKey key : keys) {
      double cost = key.cost() * correction.factor(key.move().from());
      loads[key.move().from()] -= cost;
      loads[key.move().to()] += cost;
    }
    double mean = Arrays.stream(loads).average().orElseThrow();
    assertThat(plan.imbalanceBefore()).isGreaterThan(1.3);
    assertThat(Arrays.stream(loads).max().orElseThrow() / mean).isLessThan(1.02);
  }
}
