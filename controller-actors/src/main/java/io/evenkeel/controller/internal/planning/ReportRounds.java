package io.evenkeel.controller.internal.planning;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Each task's newest report. A round is one new report from every active task. */
public final class ReportRounds {
  private static final int HOTTEST = 10;

  private final @Nullable Latest[] newest;
  private long takenInterval = Long.MIN_VALUE;

  /** A report, with what a status shows of it, which is worked out once. */
  public record Latest(
      long epoch, LoadReport report, double expectedLoad, double state, List<KeyLoad> hottest) {
    long interval() {
      return report.activity().interval();
    }
  }

  ReportRounds(int tasks) {
    newest = new Latest[tasks];
  }

  public void add(ToCoordinator.Reported reported) {
    LoadReport report = reported.report();
    Latest known = newest[report.task()];
    if (known == null || known.interval() < report.activity().interval()) {
      List<KeyLoad> hottest =
          report.named().stream()
              .sorted(Comparator.comparingDouble(KeyLoad::cost).reversed())
              .limit(HOTTEST)
              .toList();
      newest[report.task()] =
          new Latest(reported.epoch(), report, report.expectedLoad(), report.state(), hottest);
    }
  }

  /** The newest report of each active task that has sent one, under whichever routing. */
  public List<Latest> latest(Routing routing) {
    return Arrays.stream(newest, 0, routing.tasks()).filter(Objects::nonNull).toList();
  }

  public List<LoadReport> reports(Routing routing) {
    return latest(routing).stream().map(Latest::report).toList();
  }

  /** The reports, if every active task has one that was measured under this very routing. */
  public Optional<List<LoadReport>> current(Routing routing) {
    return since(Long.MIN_VALUE, routing);
  }

  /** The same, if each is also newer than the round taken before. */
  Optional<List<LoadReport>> take(Routing routing) {
    Optional<List<LoadReport>> round = since(takenInterval, routing);
    if (round.isPresent()) {
      takenInterval = latest(routing).stream().mapToLong(Latest::interval).max().orElseThrow();
    }
    return round;
  }

  private Optional<List<LoadReport>> since(long interval, Routing routing) {
    for (int task = 0; task < routing.tasks(); task++) {
      Latest latest = newest[task];
      if (latest == null || latest.epoch() != routing.epoch() || latest.interval() <= interval) {
        return Optional.empty();
      }
    }
    return Optional.of(reports(routing));
  }
}
