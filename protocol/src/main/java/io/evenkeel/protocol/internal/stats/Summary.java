package io.evenkeel.protocol.internal.stats;

import java.util.List;
import java.util.stream.IntStream;

/** A task's report, and its memory of which keys stand behind each vector. Immutable. */
public final class Summary {
  private final Report report;

  private Summary(Report report) {
    this.report = report;
  }

  public static Summary of(KeySample sample, Activity activity, int degree) {
    List<KeyLoad> named = IntStream.range(0, sample.size).mapToObj(sample::load).toList();
    return new Summary(
        new Report(sample.task, activity, sample.variance, named, List.of(), List.of()));
  }

  public Report report() {
    return report;
  }

  /** Names the keys for those vectors of a plan that leave this task. */
  public List<PlannedKey> name(List<KeyVector> moves) {
    return List.of();
  }
}
