package io.evenkeel.bench.internal.paper;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** How uneven the plain hash leaves the tasks, as a mean over several sets of key names. */
record HashSkew(int keys, int tasks, double maxOverMean, double maxOverMin) {
  static List<HashSkew> of(int keys, List<Integer> taskCounts, int hashes) {
    double[] costs = ParameterPoint.of(keys).costs();
    List<double[]> bucketLoads = new ArrayList<>();
    for (int salt = 0; salt < hashes; salt++) {
      double[] loads = new double[Buckets.COUNT];
      for (int rank = 0; rank < keys; rank++) {
        loads[Key.of(((long) salt << Integer.SIZE) + rank).bucket()] += costs[rank];
      }
      bucketLoads.add(loads);
    }
    return taskCounts.stream().map(tasks -> over(keys, tasks, bucketLoads)).toList();
  }

  private static HashSkew over(int keys, int tasks, List<double[]> bucketLoads) {
    int[] homes = Buckets.homes(tasks);
    double overMean = 0;
    double overMin = 0;
    for (double[] buckets : bucketLoads) {
      double[] loads = new double[tasks];
      for (int bucket = 0; bucket < buckets.length; bucket++) {
        loads[homes[bucket]] += buckets[bucket];
      }
      DoubleSummaryStatistics all = Arrays.stream(loads).summaryStatistics();
      overMean += all.getMax() / all.getAverage() / bucketLoads.size();
      overMin += all.getMax() / all.getMin() / bucketLoads.size();
    }
    return new HashSkew(keys, tasks, overMean, overMin);
  }
}
