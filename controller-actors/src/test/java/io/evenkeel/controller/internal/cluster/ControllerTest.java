package io.evenkeel.controller.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import akka.actor.typed.pubsub.Topic;
import io.evenkeel.controller.internal.ManualClock;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ControllerTest {
  private static final OperatorId ID = new OperatorId("words", "count", "run");

  private final ActorTestKit kit = ActorTestKit.create();
  private final ManualClock clock = new ManualClock();
  private final ActorRef<Controller.Command> controller =
      kit.spawn(
          Controller.create(clock, kit.<Topic.Command<OperatorStatus>>createTestProbe().ref()));

  @AfterEach
  void stop() {
    kit.shutdownTestKit();
  }

  @Test
  void anOperatorIsStalledForAsLongAsItsWorkersAreHeardAndForgottenAMinuteAfterThem() {
    controller.tell(new Controller.Seen(status()));
    hearWorkers(4);
    assertThat(list().operators())
        .containsExactly(new Controller.Listed(status(), true, false, 4000));

    hearWorkers(296);
    assertThat(list().operators())
        .containsExactly(new Controller.Listed(status(), false, true, 300_000));

    clock.pass(10_000);
    assertThat(list().operators())
        .containsExactly(new Controller.Listed(status(), false, false, 310_000));
    clock.pass(60_000);
    assertThat(list()).isEqualTo(new Controller.Operators(List.of(), 0));
  }

  @Test
  void workersWithoutACoordinatorAreCountedOnceAStartShouldBeOver() {
    hearWorkers(2);
    assertThat(list().unlisted()).isZero();
    hearWorkers(3);
    assertThat(list().unlisted()).isOne();

    controller.tell(new Controller.Seen(status()));
    assertThat(list().unlisted()).isZero();
  }

  private void hearWorkers(int seconds) {
    for (int second = 0; second < seconds; second++) {
      // The controller must have read the clock before it moves.
      list();
      clock.pass(1000);
      controller.tell(new Controller.Heard(List.of(ID.address())));
    }
  }

  private Controller.Operators list() {
    TestProbe<Controller.Operators> answer = kit.createTestProbe();
    controller.tell(new Controller.ListOperators(answer.ref()));
    return answer.receiveMessage(Duration.ofMinutes(1));
  }

  private static OperatorStatus status() {
    TrafficSummary traffic = new TrafficSummary(0, 1000, 1, 0, 0, 0, 0, List.of());
    return new OperatorStatus(
        ID,
        OperatorStatus.Phase.IDLE,
        1,
        1,
        0,
        0,
        0,
        0,
        0,
        0,
        List.of(),
        "calm",
        null,
        traffic,
        null,
        null,
        null,
        null,
        false,
        List.of());
  }
}
