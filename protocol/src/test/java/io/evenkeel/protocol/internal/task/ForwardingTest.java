package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskGroup.Word;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How tuples follow their key. Task 0 loses a key to task 1. */
class ForwardingTest {
  private static final Routing BEFORE = Routing.initial(3);

  private final TaskGroup group = new TaskGroup(3);
  private final String key = group.keysOf(0, 1).get(0);
  private final Instruction.Begin begin = TaskGroup.moving(BEFORE, List.of(key), 0, 1);

  @Test
  void queuedTuplesMoveWithTheKeyAndOtherKeysFlowMeanwhile() {
    String other = group.keysOf(0, 2).get(1);
    group.copy(begin);
    Word first = group.enqueue(0, key, 0);
    Word staying = group.enqueue(0, other, 0);
    group.pause(begin);
    Word second = group.send(0, key, 0);
    group.work();
    assertThat(group.said(ToCoordinator.Ack.class)).hasSize(1);
    assertThat(group.applied).containsExactly(staying);
    assertThat(group.task(0).waiting()).containsExactly(first, second);

    group.commit(begin);
    group.work();
    assertThat(group.applied).containsExactly(staying, first, second);
    assertThat(group.countsAt(1)).containsExactly(2L);
  }

  @Test
  void aSendersNewTuplesWaitForItsOwnOldOnesAndForNoOthers() {
    migrate();
    Word fresh = group.send(1, key, 0);
    Word othersFresh = group.send(1, key, 1);
    Word old = group.send(0, key, 0);
    group.work();
    assertThat(group.applied).containsExactly(old);
    assertThat(group.task(1).waiting()).containsExactly(fresh, othersFresh);

    group.task(0).onMarker(new SwitchMarker(1, 0));
    group.work();
    Word later = group.send(1, key, 0);
    assertThat(group.applied).containsExactly(old, fresh, later);
    assertThat(group.task(1).waiting()).containsExactly(othersFresh);
    assertThat(group.task(1).awaitsForwarded()).isTrue();

    group.task(0).onMarker(new SwitchMarker(1, 1));
    group.work();
    assertThat(group.task(1).awaitsForwarded()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void eachTupleIsAppliedOnceAndInItsSendersOrderOverAWayThatLosesMessages(int seed) {
    Random random = new Random(seed);
    group.copy(begin);
    group.pause(begin);
    List<Word> words = new ArrayList<>();
    IntStream.range(0, 6000).forEach(i -> words.add(group.send(0, key, random.nextInt(2))));
    group.commit(begin);
    int[] switchAt = {random.nextInt(50), random.nextInt(50)};
    for (int step = 0; step < 1500; step++) {
      for (int sender = 0; sender < TaskGroup.SENDERS; sender++) {
        if (step == switchAt[sender]) {
          group.task(0).onMarker(new SwitchMarker(1, sender));
        }
        words.add(group.send(step < switchAt[sender] ? 0 : 1, key, sender));
      }
      group.deliverLosing(message -> random.nextInt(8) == 0);
      group.work();
      group.pass(100);
    }

    Comparator<Word> bySender = Comparator.comparingInt(Word::sender);
    assertThat(group.applied.stream().sorted(bySender).toList())
        .isEqualTo(words.stream().sorted(bySender).toList());
    assertThat(group.rejected).isEmpty();
    assertNoneMigrates();
  }

  @Test
  void aGainerTakesForwardedTuplesOnlyAsItsBacklogHasRoom() {
    migrate();
    IntStream.range(0, 2000).forEach(i -> group.send(0, key, 0));
    group.deliver();

    assertThat(group.task(1).waiting().count())
        .isBetween(2L * TaskGroup.QUEUE_SIZE, 2L * TaskGroup.QUEUE_SIZE + 256);
    assertThat(group.task(0).waiting().count() + group.task(1).waiting().count()).isEqualTo(2000);
  }

  @Test
  void aLoserAsksForMarkersOnlyWhileItLacksOne() {
    migrate();
    group.task(0).onMarker(new SwitchMarker(1, 0));
    group.pass(300);
    assertThat(group.said(MarkersWanted.class)).containsExactly(new MarkersWanted(0));

    group.markAll(0, 1);
    group.pass(1000);
    assertThat(group.said(MarkersWanted.class)).hasSize(1);
  }

  @Test
  void aLostLastReceiptFailsNoTuple() {
    migrate();
    Word word = group.send(0, key, 0);
    group.markAll(0, 1);
    group.deliverLosing(PeerMessage.Receipt.class::isInstance);
    assertThat(group.task(1).migrating()).isFalse();

    group.pass(200);
    group.work();
    assertThat(group.applied).containsExactly(word);
    assertThat(group.rejected).isEmpty();
    assertNoneMigrates();
  }

  @Test
  void aLoserFailsTheTuplesOfAGainerThatWasReplaced() {
    migrate();
    replace(1);
    Word word = group.send(0, key, 0);
    group.pass(200);
    group.work();

    assertThat(group.rejected).containsExactly(word);
    assertThat(group.applied).isEmpty();
    assertNoneMigrates();
  }

  @Test
  void aGainerStopsWaitingForALoserThatWasReplaced() {
    migrate();
    group.restart(0);
    Word word = group.send(1, key, 0);
    group.pass(300);
    group.work();
    assertThat(group.applied).isEmpty();

    group.task(0).onInstruction(new Instruction.Settle(begin.next(), 1));
    group.work();
    assertThat(group.applied).containsExactly(word);
    assertNoneMigrates();
  }

  @Test
  void theNextBatchWaitsUntilTheLastOnesTuplesAreThrough() {
    Instruction.Begin onward = TaskGroup.moving(begin.next(), List.of(key), 1, 2);
    migrate();
    group.said.clear();
    group.copy(onward);
    group.send(0, key, 0);
    group.work();
    group.copy(onward);
    assertThat(group.said).containsExactly(new ToCoordinator.Working(onward.batch().attempt(), 1));

    group.markAll(0, 1);
    group.work();
    assertThat(group.said).endsWith(new ToCoordinator.Copied(onward.batch().attempt(), 2));
    group.pause(onward);
    group.commit(onward);
    assertThat(group.countsAt(2)).containsExactly(1L);
  }

  @Test
  void aDeferredBatchThatAbortsNeverBegins() {
    migrate();
    group.copy(TaskGroup.moving(begin.next(), List.of(key), 1, 2));
    group.tellAll(new Instruction.Settle(begin.next(), 2));
    group.markAll(0, 1);
    group.work();

    assertNoneMigrates();
  }

  private void migrate() {
    group.copy(begin);
    group.pause(begin);
    group.commit(begin);
  }

  private void replace(int task) {
    group.restart(task);
    group.task(task).onInstruction(new Instruction.Settle(begin.next(), 1));
  }

  private void assertNoneMigrates() {
    assertThat(IntStream.range(0, 3).filter(task -> group.task(task).migrating())).isEmpty();
  }
}
