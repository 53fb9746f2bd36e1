package io.evenkeel.controller.internal.http;

import io.evenkeel.controller.internal.coordinator.DurationCounts;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One histogram for each operator. Micrometer's own cannot take counts that were made elsewhere.
 */
final class DurationHistograms implements Collector {
  private static final List<Double> BOUNDS =
      Stream.concat(DurationCounts.BOUNDS_SECONDS.stream(), Stream.of(Double.POSITIVE_INFINITY))
          .toList();

  private final String name;
  private final String help;
  private final Map<OperatorId, DurationCounts> byOperator = new HashMap<>();

  DurationHistograms(String name, String help) {
    this.name = name;
    this.help = help;
  }

  void clear() {
    byOperator.clear();
  }

  void put(OperatorId id, DurationCounts counts) {
    byOperator.put(id, counts);
  }

  @Override
  public HistogramSnapshot collect() {
    HistogramSnapshot.Builder all = HistogramSnapshot.builder().name(name).help(help);
    byOperator.forEach(
        (id, own) ->
            all.dataPoint(
                HistogramDataPointSnapshot.builder()
                    .labels(Labels.of("topology", id.topology(), "operator", id.operator()))
                    .classicHistogramBuckets(ClassicHistogramBuckets.of(BOUNDS, own.counts()))
                    .sum(own.sumSeconds())
                    .build()));
    return all.build();
  }
}
