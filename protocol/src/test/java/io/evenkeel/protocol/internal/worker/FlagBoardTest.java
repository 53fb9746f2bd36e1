package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FlagBoardTest implements TimeSource {
  private final FlagBoard board = new FlagBoard(this);
  private long now;

  @Test
  void sendersStopUntilEveryTaskHasLoweredItsFlag() {
    board.set(0, 1);
    board.set(1, 1);
    board.set(0, 0);
    assertThat(board.anyRaised()).isTrue();

    board.set(1, 0);
    assertThat(board.anyRaised()).isFalse();
  }

  @Test
  void aFlagLapsesOnlyOnceItIsNoLongerRepeated() {
    for (int repeat = 0; repeat < 3; repeat++) {
      board.set(0, 1);
      assertThat(raisedAfter(4 * FlagBoard.REPEAT_MILLIS)).isTrue();
    }

    assertThat(raisedAfter(FlagBoard.REPEAT_MILLIS)).isFalse();
  }

  @Test
  void itAddsUpWhatEachTaskSaidLast() {
    board.set(0, 5);
    board.set(1, 7);
    board.set(0, 30);

    assertThat(board.tuples()).isEqualTo(37);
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
