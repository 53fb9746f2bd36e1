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
  void roundsThatMoveNothingEndAndAMoveBringsThemBack() {
    int rounds = 0;
    for (; now < 10 * INTERVAL; now += 100) {
      OptionalLong period = backlog(false, INTERVAL);
      if (period.isPresent()) {
        rounds++;
        now += period.getAsLong();
        early.onRound();
      }
    }
    assertThat(rounds).isEqualTo(7);

    early.onMoved();

    assertThat(round()).isEqualTo(2000);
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
    early.onRound();
    return period;
  }

  private OptionalLong backlog(boolean surge, long intervalMillis) {
    early.onBacklog(new ToCoordinator.Backlogged(0, 100, surge), now);
    return early.ask(now, intervalMillis);
  }
}
