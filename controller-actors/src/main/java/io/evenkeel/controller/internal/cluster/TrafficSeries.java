package io.evenkeel.controller.internal.cluster;

import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** An operator's latest intervals, as far as this node has seen them. */
public final class TrafficSeries {
  private static final int KEPT = 600;

  private final Deque<Sample> samples = new ArrayDeque<>();
  private long interval;

  /** One interval, under the time of its middle. */
  public record Sample(long millis, double imbalance, double throughput) {}

  /** The same interval comes again while more tasks report it, and then replaces itself. */
  void add(TrafficSummary traffic) {
    if (traffic.interval() == 0 || traffic.interval() < interval) {
      return;
    } else if (traffic.interval() == interval) {
      samples.removeLast();
    }
    interval = traffic.interval();
    long millis = interval * traffic.intervalMillis() + traffic.intervalMillis() / 2;
    samples.add(new Sample(millis, traffic.imbalance(), traffic.throughput()));
    if (samples.size() > KEPT) {
      samples.removeFirst();
    }
  }

  List<Sample> samples() {
    return List.copyOf(samples);
  }
}
