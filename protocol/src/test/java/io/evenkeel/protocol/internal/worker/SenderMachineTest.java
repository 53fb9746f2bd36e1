package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SenderMachineTest {
  private static final String KEY = "moving";
  private static final Routing BEFORE = Routing.initial(3);
  private static final int HOME = BEFORE.taskOf(Key.of(KEY));
  private static final int GAINER = (HOME + 1) % 3;
  private static final Batch BATCH =
      new Batch(new Attempt(0, 1), List.of(new KeyMove(Key.of(KEY), HOME, GAINER)), List.of());
  private static final Instruction.Begin BEGIN = new Instruction.Begin(BATCH, BEFORE.after(BATCH));

  private final List<String> sent = new ArrayList<>();
  private final SenderMachine sender =
      new SenderMachine(0, (task, marker) -> sent.add("marker " + marker.attempt() + ">" + task));

  @Test
  void tuplesGoToTheLoserUntilTheMarkerAndToTheGainerAfterIt() {
    pause();
    emit("a");
    assertThat(sender.onInstruction(new Instruction.Settle(BEGIN.next(), 1))).isTrue();
    emit("b");
    sender.advance();
    emit("c");
    sender.advance();

    assertThat(sent).containsExactly("a>" + HOME, "b>" + HOME, "marker 1>" + HOME, "c>" + GAINER);
  }

  @Test
  void onlyTuplesOfMovingKeysCountAsSentToPausedOnes() {
    pause();
    emit("a");
    assertThat(sender.route("other")).isEqualTo(BEFORE.taskOf(Key.of("other")));
    sender.onInstruction(new Instruction.Pause(BEGIN));
    emit("b");
    assertThat(sender.paused()).isTrue();

    sender.onInstruction(new Instruction.Settle(BEGIN.next(), 1));
    emit("c");
    assertThat(sender.paused()).isFalse();
    assertThat(sender.sentToPaused()).isEqualTo(2);
  }

  @Test
  void anAbortSendsNoMarker() {
    pause();
    sender.onInstruction(new Instruction.Settle(BEFORE, 1));
    sender.advance();
    emit("a");

    assertThat(sent).containsExactly("a>" + HOME);
  }

  @Test
  void aTaskThatLacksAMarkerGetsOneForTheRoutingInUse() {
    assertThat(sender.hasRouting()).isFalse();
    sender.onInstruction(new MarkersWanted(HOME));
    sender.advance();
    assertThat(sent).isEmpty();

    sender.onInstruction(new Instruction.Settle(BEGIN.next(), 4));
    sender.advance();
    sender.advance();
    assertThat(sent).containsExactly("marker 4>" + HOME);
  }

  private void pause() {
    sender.onInstruction(new Instruction.Settle(BEFORE));
    sender.advance();
    sender.onInstruction(new Instruction.Pause(BEGIN));
  }

  private void emit(String tuple) {
    sent.add(tuple + ">" + sender.route(KEY));
  }
}
