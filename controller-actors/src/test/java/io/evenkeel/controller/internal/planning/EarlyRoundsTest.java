package io.evenkeel.controller.internal.planning;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class EarlyRoundsTest {
  private static final long INTERVAL = 10_000;

  private final EarlyRounds early = new EarlyRounds(false);
  private long now;

  @Test
  void roundsLengthenWhileABacklogLastsAndStartShortAfterACalm() {
    List<Long> periods = List.of(round(), round(), round());
    assertThat(periods).isSorted().doesNotHaveDuplicates();

    now += INTERVAL;
    assertThat(early.ask(now, INTERVAL)).isEmpty();
    assertThat(round()).isEqualTo(periods.get(0));
  }

  @Test
  void aSurgeReplacesALongOpenRoundWithAShortOneOnce() {
    long first = round();
    round();
    assertThat(backlog(false, INTERVAL)).isPresent();

    assertThat(backlog(true, INTERVAL)).hasValue(first);
    assertThat(backlog(true, INTERVAL)).isEmpty();
  }

  @Test
  void aSurgeReplacesAShortRoundThatTasksHaveLengthened() {
    long first = backlog(false, INTERVAL).orElseThrow();
    now += 3 * first;

    assertThat(backlog(false, INTERVAL)).isEmpty();
    assertThat(backlog(true, INTERVAL)).hasValue(first);
  }

  @Test
  void roundsThatMoveNothingEndAndAMoveBringsThemBack() {
    int rounds = 0;
    for (; now < 10 * INTERVAL; now += 100) {
      OptionalLong period = backlog(false, INTERVAL);
      if (period.isPresent()) {
        rounds++;
        now += period.getAsLong();
        early.onRound(0);
      }
    }
    assertThat(rounds).isEqualTo(7);

    early.onMoved();

    assertThat(round()).isEqualTo(2000);
  }

  @Test
  void whileEveryTaskHasALongBacklogRoundsAreLongAndSurgesDoNotCount() {
    long first = backlog(true, INTERVAL).orElseThrow();
    now += 2000;
    early.onRound(500);

    assertThat(backlog(true, INTERVAL)).hasValue(2000);
    assertThat(backlog(true, INTERVAL)).isEmpty();

    now += 2000;
    early.onRound(3);
    assertThat(backlog(true, INTERVAL)).hasValue(first);
  }

  @Test
  void anOperatorThatCanSplitBeginsWithAShorterRound() {
    EarlyRounds splitting = new EarlyRounds(true);
    splitting.onBacklog(new ToCoordinator.Backlogged(0, 100, true), now);

    assertThat(splitting.ask(now, INTERVAL).orElseThrow()).isLessThan(round() / 2);
  }

  @Test
  void anIntervalThatIsAsShortAsARoundNeedsNone() {
    assertThat(backlog(true, 50)).isEmpty();
  }

  private long round() {
    long period = backlog(false, INTERVAL).orElseThrow();
    now += period;
    early.onRound(0);
    return period;
  }

  private OptionalLong backlog(boolean surge, long intervalMillis) {
    early.onBacklog(new ToCoordinator.Backlogged(0, 100, surge), now);
    return early.ask(now, intervalMillis);
  }
}
