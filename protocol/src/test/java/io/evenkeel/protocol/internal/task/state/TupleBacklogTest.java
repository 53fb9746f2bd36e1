package io.evenkeel.protocol.internal.task.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The horizon is two tuples. Each tuple has a key of its own, which is its number. */
class TupleBacklogTest {
  private int horizon = 2;
  private final TupleBacklog<Integer, Long> backlog = new TupleBacklog<>(() -> horizon);
  private final List<KeyEntry<Long>> entries = new ArrayList<>();
  private final List<Integer> taken = new ArrayList<>();

  @Test
  void growthIsCountedAsItComesAndBeyondTheHorizonAgainAsItMovesUp() {
    add(4, true);
    assertThat(counted()).containsExactly(0, 1, 2, 3);
    entries.forEach(KeyEntry::takeArrivals);

    take();
    assertThat(counted()).containsExactly(2);
  }

  @Test
  void aBurstThatRefillsADeepBacklogIsCountedOnlyAsItMovesUp() {
    add(6, true);
    take();
    take();
    entries.forEach(KeyEntry::takeArrivals);

    add(3, true);

    assertThat(counted()).containsExactly(8);
  }

  @Test
  void tuplesThatProveFarDearerAreCountedAgainAsTheyMoveUp() {
    horizon = 100;
    add(7, true);
    entries.forEach(KeyEntry::takeArrivals);

    horizon = 2;
    take();
    take();

    assertThat(counted()).containsExactly(4, 5);
    assertThat(backlog.stream()).containsExactly(2, 3, 4, 5, 6);
  }

  @Test
  void aForwardedTupleIsNotCountedAgain() {
    add(2, false);
    take();

    assertThat(counted()).isEmpty();
  }

  @Test
  void orderIsKeptAcrossTheHorizonWhenKeysLeave() {
    add(5, true);
    assertThat(backlog.withdraw(entry -> entry.hash != 2 && entry.hash != 4))
        .containsExactly(0, 1, 3);
    add(1, true);
    assertThat(backlog.stream()).containsExactly(2, 4, 5);

    while (!backlog.isEmpty()) {
      take();
    }
    assertThat(taken).containsExactly(2, 4, 5);
  }

  @Test
  void aPlaceStaysBehindTheEarlierTuplesWhenKeysLeaveFromEitherSide() {
    add(3, true);
    TupleBacklog<Integer, Long>.Place place = backlog.placeBehind(0);
    add(3, true);

    assertThat(backlog.withdraw(entry -> entry.hash == 1 || entry.hash > 3)).hasSize(3);

    takeUntil(place);
    assertThat(taken).containsExactly(0, 2);
  }

  @Test
  void aPlaceCanBeBehindTuplesThatHaveYetToEnter() {
    TupleBacklog<Integer, Long>.Place place = backlog.placeBehind(2);
    add(4, true);

    takeUntil(place);
    assertThat(taken).containsExactly(0, 1);
  }

  private void takeUntil(TupleBacklog<Integer, Long>.Place place) {
    while (!place.reached()) {
      take();
    }
  }

  private void add(int tuples, boolean isNew) {
    for (int left = tuples; left > 0; left--) {
      int number = entries.size();
      entries.add(new KeyEntry<>(number, number, 0));
      backlog.add(number, entries.get(number), isNew);
    }
  }

  private void take() {
    backlog.takeOldest((tuple, entry) -> taken.add(tuple));
  }

  private List<Object> counted() {
    return entries.stream().filter(entry -> !entry.faded()).map(KeyEntry::key).toList();
  }
}
