package io.evenkeel.planner.internal;

import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** An operator's keys, of which key number i has the value i. */
record PlanningCase(int tasks, List<Row> rows) {
  record Row(double cost, double state, int task, int home, int bucket) {
    Row(double cost, double state, int task, int home) {
      this(cost, state, task, home, KeySample.FIXED_HOME);
    }

    Row(double cost, double state, int task) {
      this(cost, state, task, task);
    }
  }

  /** Zipf costs on hashed homes; state is five intervals' cost with log-normal noise. */
  static PlanningCase zipf(int keys, int tasks, int buckets, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Row> rows = new ArrayList<>();
    for (int rank = 1; rank <= keys; rank++) {
      double cost = Math.ceil(keys * Math.pow(rank, -0.85));
      double state = Math.ceil(5 * cost * Math.exp(0.5 * random.nextGaussian()));
      int bucket = random.nextInt(buckets == 0 ? tasks : buckets);
      int home = bucket % tasks;
      rows.add(new Row(cost, state, home, home, buckets == 0 ? KeySample.FIXED_HOME : bucket));
    }
    return new PlanningCase(tasks, rows);
  }

  double mean() {
    return rows.stream().mapToDouble(Row::cost).sum() / tasks;
  }

  List<TaskSummary> summaries(int degree, double busy) {
    List<TaskSummary> summaries = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      KeySample sample = new KeySample(task, 0);
      double load = 0;
      for (int i = 0; i < rows.size(); i++) {
        Row row = rows.get(i);
        if (row.task() == task) {
          sample.add((long) i, row.bucket(), row.home(), row.cost(), row.state());
          load += row.cost();
        }
      }
      summaries.add(TaskSummary.of(sample, new TaskActivity(0, 0, load, busy), degree));
    }
    return summaries;
  }

  List<LoadReport> reports(PlanSettings settings, double busy) {
    return summaries(settings.degree(), busy).stream().map(TaskSummary::report).toList();
  }
}
