package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SenderMachineTest implements SenderMachine.DataPath<String> {
  private static final Routing ROUTING = Routing.initial(2);
  private static final int HOME = ROUTING.taskOf(Key.of("moving"));
  private static final Batch BATCH =
      new Batch(
          new Attempt(0, 1), List.of(new KeyMove(Key.of("moving"), HOME, 1 - HOME)), List.of());
  private static final Instruction.Begin BEGIN =
      new Instruction.Begin(BATCH, ROUTING.after(BATCH.keys(), List.of()));

  private final List<String> sent = new ArrayList<>();
  private final SenderMachine<String> sender =
      new SenderMachine<>(0, new MigrationLimits(100, 1, 1, 2), this, message -> {});
  private Runnable onRelease = () -> {};

  @Test
  void onlyMovingKeysAreHeldAndFollowTheOutcomeInOrder() {
    sender.onInstruction(new Instruction.Settle(ROUTING));
    sender.onInstruction(BEGIN);
    emit("a");
    assertThat(sender.route("other")).isEqualTo(ROUTING.taskOf(Key.of("other")));
    assertThat(sender.saturated()).isFalse();
    emit("b");
    assertThat(sender.saturated()).isTrue();

    sender.onInstruction(new Instruction.Settle(BEGIN.next()));

    assertThat(sent).containsExactly("marker>" + HOME, "a>" + (1 - HOME), "b>" + (1 - HOME));
    assertThat(sender.saturated()).isFalse();
  }

  @Test
  void aTupleEmittedDuringTheReleaseDoesNotOvertakeThoseHeld() {
    emit("a");
    emit("b");
    onRelease =
        () -> {
          onRelease = () -> {};
          emit("c");
        };

    sender.onInstruction(new Instruction.Settle(ROUTING));

    assertThat(sent).containsExactly("a>" + HOME, "b>" + HOME, "c>" + HOME);
  }

  private void emit(String tuple) {
    int task = sender.route("moving");
    if (task == SenderMachine.HOLD) {
      sender.hold("moving", tuple);
    } else {
      sent.add(tuple + ">" + task);
    }
  }

  @Override
  public void sendMarker(int task, PauseMarker marker) {
    sent.add("marker>" + task);
  }

  @Override
  public void release(int task, String tuple) {
    sent.add(tuple + ">" + task);
    onRelease.run();
  }
}
