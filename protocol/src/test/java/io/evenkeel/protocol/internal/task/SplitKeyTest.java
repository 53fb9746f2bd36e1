package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskGroup.Word;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A key of task 0's, which tasks 1 and 2 help with. */
class SplitKeyTest {
  private final TaskGroup group = new TaskGroup(4);
  private final String key = group.keysOf(0, 1).get(0);
  private final Instruction.Begin split = TaskGroup.splitting(Routing.initial(4), key, 0, 1, 2);

  @Test
  void aHelpersTupleIsAckedOnlyOnceItsOwnerHasIt() {
    group.complete(split);
    Word own = group.send(0, key, 0);
    Word helped = group.send(1, key, 0);
    Word stray = group.send(3, key, 0);

    assertThat(group.merged).isEmpty();
    assertThat(group.task(1).waiting()).containsExactly(helped);
    group.deliver();

    assertThat(group.merged).containsExactly(helped);
    assertThat(group.countsAt(0)).containsExactly(2L);
    assertThat(group.countsAt(1)).isEmpty();
    assertThat(group.toldOfPart).containsExactly(own, helped);
    assertThat(group.rejected).containsExactly(stray);
  }

  @Test
  void theOwnersBacklogIsDealtToTheNewHelpers() {
    IntStream.range(0, 30).forEach(n -> group.enqueue(0, key, 0));

    group.complete(split);

    assertThat(IntStream.range(0, 4).map(task -> group.task(task).backlog().size()))
        .containsExactly(10, 10, 10, 0);
    group.work();
    group.deliver();
    assertThat(group.countsAt(0)).containsExactly(30L);
  }

  @Test
  void aHelperTakesATupleFromASenderThatHeardOfTheCommitFirst() {
    group.copy(split);
    group.pause(split);

    Word early = group.send(2, key, 1);
    group.deliver();

    assertThat(group.merged).containsExactly(early);
  }

  @Test
  void aPartCountsOnceWhetherItOrItsReceiptIsLost() {
    group.complete(split);
    group.send(1, key, 0);
    group.deliverLosing(PeerMessage.Part.class::isInstance);
    group.send(2, key, 0);
    group.deliverLosing(PeerMessage.PartReceipt.class::isInstance);
    assertThat(group.merged).isEmpty();

    passAndDeliver(500);
    List.copyOf(group.sent).stream()
        .filter(PeerMessage.Part.class::isInstance)
        .forEach(group.network::add);
    group.deliver();

    assertThat(group.merged).hasSize(2);
    assertThat(group.countsAt(0)).containsExactly(2L);
  }

  @Test
  void aPartThatMeetsAPauseFollowsTheKey() {
    Instruction.Begin move = TaskGroup.moving(group.complete(split), List.of(key), 0, 3);
    group.send(0, key, 0);
    group.copy(move);
    group.send(1, key, 0);
    group.deliver();
    group.pause(move);
    group.send(2, key, 0);
    passAndDeliver(100);
    assertThat(group.merged).hasSize(1);

    group.commit(move);
    group.send(0, key, 1);
    passAndDeliver(200);

    assertThat(group.merged).hasSize(3);
    assertThat(group.countsAt(3)).containsExactly(4L);
    assertThat(group.countsAt(0)).isEmpty();
  }

  @Test
  void aJoinedKeyIsWholeOnlyOnceItsLastPartIsMerged() {
    Instruction.Begin join = TaskGroup.splitting(group.complete(split), key);
    group.send(1, key, 0);
    group.network.clear();
    Word waiting = group.enqueue(2, key, 0);

    group.complete(join);
    group.work();
    Word early = group.send(0, key, 0);
    passAndDeliver(500);
    Word late = group.send(0, key, 0);

    assertThat(group.toldOfPart).contains(waiting, early).doesNotContain(late);
    assertThat(group.countsAt(0)).containsExactly(4L);
    assertThat(IntStream.range(0, 4)).noneMatch(task -> group.task(task).migrating());
  }

  @Test
  void anAbortedSplitIsNotMistakenForALaterCommit() {
    group.enqueue(0, key, 0);
    group.enqueue(0, key, 0);
    group.copy(split);
    group.pause(split);

    Routing other = TaskGroup.moving(Routing.initial(4), group.keysOf(3, 1), 3, 3).next();
    group.tellAll(new Instruction.Settle(other, 2));
    group.work();

    assertThat(IntStream.range(0, 4)).noneMatch(task -> group.task(task).migrating());
    assertThat(group.countsAt(0)).containsExactly(2L);
    assertThat(group.toldOfPart).isEmpty();
  }

  @Test
  void stateThatCannotTravelIsNotSplit() {
    group.send(0, key, 0);
    group.onSerialize =
        () -> {
          throw new IllegalStateException("it holds a socket");
        };

    group.copy(split);

    assertThat(group.said(ToCoordinator.Failed.class))
        .extracting(ToCoordinator.Failed::cause)
        .containsExactly("it holds a socket");
  }

  @Test
  void theOwnerReportsTheKeysWholeLoad() {
    group.complete(split);
    IntStream.range(0, 90)
        .forEach(
            n -> {
              group.send(n % 3, key, 0);
              group.deliver();
            });

    group.pass(10_050);

    assertThat(group.said(ToCoordinator.Reported.class))
        .extracting(reported -> Math.round(reported.report().expectedLoad()))
        .containsExactly(90L, 0L, 0L, 0L);
  }

  private void passAndDeliver(long millis) {
    for (long left = millis; left > 0; left -= 50) {
      group.pass(50);
      group.deliver();
    }
  }
}
