package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PartChooserTest {
  private static final Split SPLIT =
      new Split(
          Key.of("hot"),
          List.of(new Split.Part(1, 0.5), new Split.Part(4, 0.3), new Split.Part(5, 0.2)));

  @Test
  void withoutWordOfBacklogsItKeepsToTheShares() {
    int[] sent = send(new PartChooser(SPLIT, 3, null), 200);

    assertThat(sent[1]).isCloseTo(100, within(2));
    assertThat(sent[4]).isCloseTo(60, within(2));
    assertThat(sent[5]).isCloseTo(40, within(2));
  }

  @Test
  void itFillsTheShortestBacklogsFirst() {
    BacklogBoard backlogs = new BacklogBoard(6);
    backlogs.set(1, 100);
    backlogs.set(4, 40);

    int[] sent = send(new PartChooser(SPLIT, 0, backlogs), 120);

    assertThat(sent[1]).isZero();
    assertThat(sent[4]).isCloseTo(40, within(2));
    assertThat(sent[5]).isCloseTo(80, within(2));
  }

  private static int[] send(PartChooser chooser, int tuples) {
    int[] sent = new int[6];
    IntStream.range(0, tuples).forEach(n -> sent[chooser.next()]++);
    return sent;
  }
}
