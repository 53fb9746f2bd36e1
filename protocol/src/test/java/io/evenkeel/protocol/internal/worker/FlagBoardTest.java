package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FlagBoardTest implements TimeSource {
  private final FlagBoard board = new FlagBoard(this);
  private long now;

  @Test
  void sendersStopUntilEveryTaskHasLoweredItsFlag() {
    board.set(0, true);
    board.set(1, true);
    board.set(0, false);
    assertThat(board.anyRaised()).isTrue();

    board.set(1, false);
    assertThat(board.anyRaised()).isFalse();
  }

  @Test
  void aFlagLapsesOnlyOnceItIsNoLongerRepeated() {
    for (int repeat = 0; repeat < 3; repeat++) {
      board.set(0, true);
      assertThat(raisedAfter(4 * FlagBoard.REPEAT_MILLIS)).isTrue();
    }

    assertThat(raisedAfter(FlagBoard.REPEAT_MILLIS)).isFalse();
  }

  private boolean raisedAfter(long millis) {
    now += millis;
    board.expire();
    return board.anyRaised();
  }

  /** A wall clock that runs backwards. */
  @Override
  public long millis() {
    return -now;
  }

  @Override
  public long nanos() {
    return now * 1_000_000;
  }
}
