package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskGroup.Word;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When tasks end a batch by themselves. Task 0 loses a key to task 1. */
class GivingUpTest {
  private static final Routing BEFORE = Routing.initial(2);

  private final TaskGroup group = new TaskGroup(2);
  private final String key = group.keysOf(0, 1).get(0);
  private final Instruction.Begin begin = TaskGroup.moving(BEFORE, List.of(key), 0, 1);

  private final Attempt attempt = begin.batch().attempt();
  private final Instruction pause = new Instruction.Pause(begin);

  @BeforeEach
  void countOne() {
    group.send(0, key, 0);
  }

  @Test
  void keysFlowAgainASecondAfterTheCoordinatorFallsSilentIfTheGainerIsUnfinished() {
    group.copy(begin);
    group.task(0).onInstruction(pause);
    group.send(0, key, 0);
    passLosingPackets(900);
    assertThat(group.countsAt(0)).containsExactly(1L);

    passLosingPackets(100);
    assertThat(group.countsAt(0)).containsExactly(2L);
    assertThat(group.task(0).pausedNanos()).isZero();
    assertThat(group.said(ToCoordinator.Failed.class))
        .containsExactly(
            new ToCoordinator.Failed(
                attempt, 1, "the coordinator fell silent while keys were paused"));
  }

  @ParameterizedTest
  @CsvSource({"true, 0", "false, 1"})
  void aTaskThatHasStoodStillWaitsForOneMoreRepeatBeforeItGivesUp(boolean repeated, int failures) {
    group.copy(begin);
    group.task(0).onInstruction(pause);
    group.task(1).onInstruction(pause);

    group.standStill(5000);
    passLosingPackets(200);
    assertThat(group.said(ToCoordinator.Failed.class)).isEmpty();

    if (repeated) {
      group.task(0).onInstruction(pause);
      group.task(1).onInstruction(pause);
    }
    passLosingPackets(300);
    assertThat(group.said(ToCoordinator.Failed.class)).hasSize(failures);
  }

  @ParameterizedTest
  @CsvSource({"false, 2", "true, 1"})
  void aTaskThatHasHeardTheOutcomeEndsAnothersDoubtOnlyIfItWasUnfinished(
      boolean acked, long count) {
    group.copy(begin);
    group.tellAll(pause);
    group.deliverLosing(message -> !acked);
    group.task(1).onInstruction(new Instruction.Settle(BEFORE, 1));
    group.send(0, key, 0);

    passLosingPackets(1100);

    assertThat(group.countsAt(0)).containsExactly(count);
  }

  @Test
  void aTaskThatGaveUpNeverAcksAndKeepsSayingSo() {
    group.copy(begin);
    group.tellAll(pause);
    List<PeerMessage<Word>> late = List.copyOf(group.network);
    group.network.clear();
    group.pass(1000);
    group.said.clear();
    late.forEach(group.task(1)::onPeerMessage);
    group.task(1).onInstruction(pause);

    assertThat(group.said(ToCoordinator.Failed.class)).hasSize(1);
    assertThat(group.said(ToCoordinator.Ack.class)).isEmpty();
  }

  @Test
  void nobodyGivesUpABatchThatMayHaveCommitted() {
    group.copy(begin);
    group.pause(begin);
    group.send(0, key, 0);
    passLosingPackets(5000);
    assertThat(group.said(ToCoordinator.Failed.class)).isEmpty();
    assertThat(group.applied).hasSize(1);
    assertThat(group.task(0).pausedNanos()).isEqualTo(TimeUnit.SECONDS.toNanos(5));

    group.commit(begin);
    group.work();
    assertThat(group.countsAt(1)).containsExactly(2L);
  }

  @Test
  void nobodyGivesUpWhileTheCoordinatorRepeatsItselfWhateverTheWallClockDoes() {
    group.copy(begin);
    for (int repeat = 0; repeat < 10; repeat++) {
      group.tellAll(pause);
      group.wallClockOffset += 3_600_000;
      passLosingPackets(900);
    }

    assertThat(group.said(ToCoordinator.Failed.class)).isEmpty();
    assertThat(group.said(ToCoordinator.Frozen.class)).hasSize(10);
  }

  @ParameterizedTest
  @CsvSource({"0, false", "0, true", "1, false", "1, true"})
  void aCodecThatThrowsCostsTheBatchAndNoTuple(int failing, boolean inThePause) {
    if (inThePause) {
      group.copy(begin);
    }
    group.send(0, key, 0);
    if (failing == 0) {
      group.onSerialize =
          () -> {
            throw new IllegalArgumentException("no way");
          };
    } else {
      group.onDeserialize =
          () -> {
            throw new IllegalArgumentException("no way");
          };
    }
    group.enqueue(0, key, 0);
    if (inThePause) {
      group.pause(begin);
    } else {
      group.copy(begin);
    }
    group.work();

    assertThat(group.said(ToCoordinator.Failed.class))
        .containsOnly(new ToCoordinator.Failed(attempt, failing, "no way"));
    assertThat(group.said(ToCoordinator.Ack.class)).isEmpty();
    assertThat(group.countsAt(0)).containsExactly(3L);
    group.tellAll(new Instruction.Settle(BEFORE, 1));
    assertThat(group.countsAt(0)).containsExactly(3L);
    assertThat(group.countsAt(1)).isEmpty();
  }

  @Test
  void anAbortIsNotMistakenForTheCommitOfALaterBatch() {
    group.copy(begin);
    group.pause(begin);
    group.tellAll(new Instruction.Settle(BEFORE.after(List.of(), List.of()), 2));

    assertThat(group.countsAt(0)).containsExactly(1L);
    assertThat(group.countsAt(1)).isEmpty();
  }

  private void passLosingPackets(long millis) {
    for (long left = millis; left > 0; left -= 100) {
      group.pass(100);
      group.deliverLosing(PeerMessage.Packet.class::isInstance);
      group.work();
    }
  }
}
