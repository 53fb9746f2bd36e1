package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskGroup.Word;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How state travels, before and during the pause. Task 0 loses a key to task 1. */
class StateCopyTest {
  private static final Routing BEFORE = Routing.initial(2);

  private final TaskGroup group = new TaskGroup(2);
  private final String key = group.keysOf(0, 1).get(0);
  private final Instruction.Begin begin = TaskGroup.moving(BEFORE, List.of(key), 0, 1);

  @Test
  void theKeyIsServedDuringTheCopyAndItsLatestStateArrives() {
    group.send(0, key, 0);
    group.tellAll(begin);
    group.send(0, key, 0);
    group.deliver();
    group.send(0, key, 1);
    assertThat(group.said).containsExactly(new ToCoordinator.Copied(begin.batch().attempt(), 1));
    assertThat(group.countsAt(0)).containsExactly(3L);
    assertThat(group.countsAt(1)).isEmpty();
    assertThat(group.task(0).heldCount()).isZero();

    group.pause(begin);
    group.commit(begin);
    assertThat(group.countsAt(1)).containsExactly(3L);
  }

  @Test
  void thePauseShipsOnlyTheKeysThatChangedOrAreNew() {
    List<String> keys = group.keysOf(0, 600);
    Instruction.Begin many = TaskGroup.moving(BEFORE, keys, 0, 1);
    keys.subList(1, 600).forEach(each -> group.send(0, each, 0));
    group.copy(many);
    assertThat(group.serialized).isEqualTo(599);

    keys.subList(0, 2).forEach(each -> group.send(0, each, 0));
    group.pause(many);
    group.commit(many);
    assertThat(group.serialized).isEqualTo(599 + 2);
    assertThat(group.countsAt(1)).hasSize(600).containsOnlyOnce(2L);
    assertThat(group.said(ToCoordinator.Ack.class))
        .containsExactly(new ToCoordinator.Ack(many.batch().attempt(), 1, 600, 600 * Long.BYTES));
  }

  @Test
  void thePauseShipsOnlyTheBlocksThatChanged() {
    group.stateBytes = 1_000_000;
    group.send(0, key, 0);
    group.copy(begin);
    group.send(0, key, 0);
    group.sent.clear();
    group.pause(begin);
    group.commit(begin);

    assertThat(group.packets().stream().mapToInt(packet -> packet.bytes().length).sum())
        .isLessThan(2500);
    assertThat(group.countsAt(1)).containsExactly(2L);
  }

  @Test
  void anIntervalThatEndsAfterTheCopyIsNotClosedAgainByTheGainer() {
    group.send(0, key, 0);
    group.copy(begin);
    group.pass(OperatorSettings.DEFAULTS.intervalMillis());
    group.pause(begin);
    group.commit(begin);
    group.markAll(0, 1);
    group.work();
    group.send(1, key, 0);

    assertThat(group.countsAt(1)).containsExactly(2L);
    assertThat(group.closed).containsExactly("interval 0 closed at count 1");
  }

  @Test
  void aCopyThatComesBeforeTheGainerHasHeardOfTheBatchIsKeptForIt() {
    group.send(0, key, 0);
    group.task(0).onInstruction(begin);
    group.deliver();
    group.task(1).onInstruction(begin);

    assertThat(group.said(ToCoordinator.Copied.class)).hasSize(1);
  }

  @Test
  void aLostPacketIsSentAgainOnlyAfterAProbeShowsTheLoss() {
    group.stateBytes = 500_000; // four packets, and one for its key
    group.send(0, key, 0);
    group.tellAll(begin);
    group.deliverLosing(
        message -> message instanceof PeerMessage.Packet<Word> packet && packet.sequence() == 2);
    group.tellAll(begin);
    group.pass(200);
    assertThat(group.network).singleElement().isInstanceOf(PeerMessage.Probe.class);
    assertThat(sequences()).containsExactly(0, 1, 2, 3, 4);

    group.deliver();
    assertThat(sequences()).containsExactly(0, 1, 2, 3, 4, 2, 3, 4);
    assertThat(group.said(ToCoordinator.Copied.class)).hasSize(1);
  }

  @Test
  void aLossIsMadeGoodOnceHoweverManyProbesShowIt() {
    group.tellAll(begin);
    group.network.clear();
    group.pass(5000);
    group.deliver();

    assertThat(sequences()).containsExactly(0, 0);
  }

  @Test
  void aSlowWayGetsNoPacketTwice() {
    group.stateBytes = 6_400_000;
    group.send(0, key, 0);
    group.tellAll(begin);
    while (group.said(ToCoordinator.Copied.class).isEmpty()) {
      group.pass(300);
      PeerMessage<Word> next = group.network.remove();
      group.task(next.route().to()).onPeerMessage(next);
    }

    assertThat(group.sent).hasAtLeastOneElementOfType(PeerMessage.Probe.class);
    assertThat(sequences()).hasSize(50).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -3_600_000, 3_600_000})
  void probesBackOffWhateverTheWallClockDoes(long jumpMillis) {
    group.tellAll(begin);
    group.wallClockOffset = jumpMillis;
    List<Integer> probedAt = new ArrayList<>();
    for (int millis = 100; millis <= 7000; millis += 100) {
      group.network.clear();
      group.pass(100);
      group.task(0).onTime(true);
      if (!group.network.isEmpty()) {
        probedAt.add(millis);
      }
    }

    assertThat(probedAt).containsExactly(200, 600, 1400, 3000, 5000, 7000);
  }

  private List<Integer> sequences() {
    return group.packets().stream().map(PeerMessage.Packet::sequence).toList();
  }
}
