package io.evenkeel.controller.internal.planning;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.stats.Report;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Each task's newest report. A round is one new report from every task. */
final class Rounds {
  private final ToCoordinator.@Nullable Reported[] newest;
  private long takenInterval = Long.MIN_VALUE;

  Rounds(int tasks) {
    newest = new ToCoordinator.Reported[tasks];
  }

  void add(ToCoordinator.Reported reported) {
    int task = reported.report().task();
    ToCoordinator.Reported known = newest[task];
    if (known == null || interval(known) < interval(reported)) {
      newest[task] = reported;
    }
  }

  /** The next round, if it is complete and all of it was measured under this epoch's routing. */
  Optional<List<Report>> take(long epoch) {
    for (ToCoordinator.Reported reported : newest) {
      if (reported == null || reported.epoch() != epoch || interval(reported) <= takenInterval) {
        return Optional.empty();
      }
    }
    takenInterval = Arrays.stream(newest).mapToLong(Rounds::interval).max().orElseThrow();
    return Optional.of(reports());
  }

  /** The newest report of each task that has sent one. */
  List<Report> reports() {
    return Arrays.stream(newest)
        .filter(Objects::nonNull)
        .map(ToCoordinator.Reported::report)
        .toList();
  }

  private static long interval(ToCoordinator.Reported reported) {
    return reported.report().activity().interval();
  }
}
