package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TaskInboxTest {
  private static final Routing ROUTING = Routing.initial(2);

  private final TaskInbox<String> inbox = new TaskInbox<>();

  @Test
  void itStaysSmallHoweverLongTheTaskIsAway() {
    for (int attempt = 1; attempt <= 1000; attempt++) {
      PeerMessage.Route route = new PeerMessage.Route(attempt, 0, 1);
      inbox.post(begin(attempt));
      inbox.post(new Instruction.Pause(begin(attempt)));
      inbox.post(new MeasureNow(attempt, 200));
      inbox.post(new Instruction.Settle(ROUTING, attempt));
      inbox.post(packet(route, attempt));
      inbox.post(new PeerMessage.Probe<>(route, attempt));
      inbox.post(new PeerMessage.Receipt<>(route, attempt, 0, 0));
      inbox.post(new PeerMessage.Signal<>(route, PeerMessage.Meaning.IN_DOUBT));
    }

    assertThat(delivered())
        .hasSize(2 + PeerMessage.WINDOW + 3)
        .startsWith(new MeasureNow(1000, 200), new Instruction.Settle(ROUTING, 1000));
    assertThat(delivered()).isEmpty();
  }

  @Test
  void anOutcomeComesBeforeTheNextBatch() {
    inbox.post(begin(1));
    inbox.post(new Instruction.Settle(ROUTING, 1));
    inbox.post(begin(2));
    inbox.post(begin(2));

    assertThat(delivered()).containsExactly(new Instruction.Settle(ROUTING, 1), begin(2));
  }

  @Test
  void eachPeersWindowIsKeptInOrderAndItsLatestProbeStaysBehindIt() {
    List<PeerMessage<String>> expected = new ArrayList<>();
    for (int peer : List.of(0, 2)) {
      PeerMessage.Route route = new PeerMessage.Route(1, peer, 1);
      inbox.post(new PeerMessage.Probe<>(route, 1));
      IntStream.range(5, 5 + PeerMessage.WINDOW)
          .forEach(sequence -> expected.add(packet(route, sequence)));
      expected.add(new PeerMessage.Probe<>(route, 2));
    }
    expected.forEach(inbox::post);

    assertThat(delivered()).isEqualTo(expected);
  }

  private List<Object> delivered() {
    List<Object> all = new ArrayList<>();
    inbox.deliver(all::add, all::add);
    return all;
  }

  private static Instruction.Begin begin(long attempt) {
    return new Instruction.Begin(new Batch(new Attempt(0, attempt), List.of(), List.of()), ROUTING);
  }

  private static PeerMessage<String> packet(PeerMessage.Route route, int sequence) {
    return new PeerMessage.Packet<>(
        route, sequence, PeerMessage.Content.TUPLES, new byte[0], List.of());
  }
}
