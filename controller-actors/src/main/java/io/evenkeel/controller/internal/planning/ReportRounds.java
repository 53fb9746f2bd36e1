package io.evenkeel.controller.internal.planning;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.TaskActivity;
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
  private Position taken = Position.NONE;

  /** The last early round whose answers do not count; 0 for none. */
  private long abandoned;

  /**
   * A report, with what a status shows of it, which is worked out once.
   *
   * @param round that of an early report; 0 for one at the end of an interval
   * @param wholeInterval the task's last whole interval, if it has reported one
   */
  public record Latest(
      long epoch,
      long round,
      LoadReport report,
      @Nullable TaskActivity wholeInterval,
      double expectedLoad,
      double state,
      List<KeyLoad> hottest) {
    /** What to show. An early report's few hundred milliseconds would make the figures jump. */
    public TaskActivity activity() {
      return Objects.requireNonNullElse(wholeInterval, report.activity());
    }

    private Position position() {
      return Position.of(report, round);
    }
  }

  /** Orders reports: an interval's early ones come before the one at its end. */
  private record Position(long interval, long round) implements Comparable<Position> {
    static final Position NONE = new Position(Long.MIN_VALUE, 0);

    static Position of(LoadReport report, long round) {
      return new Position(report.activity().interval(), round == 0 ? Long.MAX_VALUE : round);
    }

    @Override
    public int compareTo(Position other) {
      return interval != other.interval
          ? Long.compare(interval, other.interval)
          : Long.compare(round, other.round);
    }
  }

  ReportRounds(int tasks) {
    newest = new Latest[tasks];
  }

  public void add(ToCoordinator.Reported reported) {
    LoadReport report = reported.report();
    Latest known = newest[report.task()];
    if (known == null || known.position().compareTo(Position.of(report, reported.round())) < 0) {
      List<KeyLoad> hottest =
          report.named().stream()
              .sorted(Comparator.comparingDouble(KeyLoad::cost).reversed())
              .limit(HOTTEST)
              .toList();
      TaskActivity whole =
          reported.round() == 0 ? report.activity() : known == null ? null : known.wholeInterval();
      newest[report.task()] =
          new Latest(
              reported.epoch(),
              reported.round(),
              report,
              whole,
              report.expectedLoad(),
              report.state(),
              hottest);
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
    return since(Position.NONE, routing);
  }

  /**
   * The answers to this early round, and to those before, are from another time and must not
   * complete the next. That holds once for each round taken, or slow tasks might never complete
   * one.
   */
  void abandon(long round) {
    abandoned = abandoned == 0 ? round : abandoned;
  }

  /** The same as {@link #current}, if each is also newer than the round taken before. */
  Optional<List<LoadReport>> take(Routing routing) {
    Optional<List<LoadReport>> round =
        since(taken, routing)
            .filter(
                all ->
                    latest(routing).stream()
                        .allMatch(one -> one.round() == 0 || one.round() > abandoned));
    if (round.isPresent()) {
      abandoned = 0;
      taken =
          latest(routing).stream()
              .map(Latest::position)
              .max(Comparator.naturalOrder())
              .orElseThrow();
    }
    return round;
  }

  private Optional<List<LoadReport>> since(Position position, Routing routing) {
    for (int task = 0; task < routing.tasks(); task++) {
      Latest latest = newest[task];
      if (latest == null
          || latest.epoch() != routing.epoch()
          || latest.position().compareTo(position) <= 0) {
        return Optional.empty();
      }
    }
    return Optional.of(reports(routing));
  }
}
