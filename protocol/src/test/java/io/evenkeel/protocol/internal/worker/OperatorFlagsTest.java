package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A worker with one sender, and tasks 3 and 5. */
class OperatorFlagsTest {
  private final List<TaskFlag> toPeers = new ArrayList<>();
  private final List<TaskFlag> toCoordinator = new ArrayList<>();

  @Test
  void peersHearOfEachChangeAndTheCoordinatorOfTheSum() {
    OperatorFlags flags = amongSenders(2);
    List<TaskFlag> changes =
        List.of(congested(5, 1), congested(3, 2), congested(3, 0), congested(5, 0));
    for (TaskFlag change : changes) {
      flags.set(change);
      flags.relay();
    }

    assertThat(toPeers).isEqualTo(changes);
    assertThat(toCoordinator).containsExactly(congested(3, 1), congested(3, 0));
  }

  @Test
  void aRaisedFlagIsRepeatedToBoth() {
    OperatorFlags flags = amongSenders(2);
    flags.set(congested(5, 1));
    flags.relay();
    flags.repeat();

    assertThat(toPeers).containsExactly(congested(5, 1), congested(5, 1));
    assertThat(toCoordinator).containsExactly(congested(3, 1), congested(3, 1));
  }

  @Test
  void theCoordinatorHearsOfNoFlicker() {
    OperatorFlags flags = amongSenders(2);
    flags.set(congested(5, 1));
    flags.set(congested(5, 0));
    flags.relay();
    flags.repeat();

    assertThat(toCoordinator).isEmpty();
  }

  @Test
  void theCoordinatorHearsNothingIfEverySenderIsHere() {
    OperatorFlags flags = amongSenders(1);
    flags.set(congested(5, 1));
    flags.relay();
    flags.repeat();

    assertThat(flags.anyCongested()).isTrue();
    assertThat(toCoordinator).isEmpty();
  }

  private OperatorFlags amongSenders(int senders) {
    WorkerRoles here = new WorkerRoles(List.of(0), List.of(3, 5), false);
    return new OperatorFlags(here, senders, TimeSource.SYSTEM, toPeers::add, toCoordinator::add);
  }

  private static TaskFlag congested(int task, int waiting) {
    return new TaskFlag(task, TaskFlag.Kind.CONGESTED, waiting);
  }
}
