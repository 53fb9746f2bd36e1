package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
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
  void theCoordinatorHearsOfEachChangeInTheNumberOfSuppliedTasks() {
    OperatorFlags flags = amongSenders(2);
    for (TaskFlag change : List.of(supplied(5, 1), supplied(3, 1), supplied(5, 0))) {
      flags.set(change);
      flags.relay();
    }

    assertThat(toCoordinator).containsExactly(supplied(3, 1), supplied(3, 2), supplied(3, 1));
  }

  @Test
  void allAreSuppliedOnlyWhenEachActiveTaskIs() {
    OperatorFlags flags = amongSenders(1);
    flags.onRouting(Routing.initial(6));
    IntStream.of(0, 1, 2, 4).forEach(task -> flags.onHeard(supplied(task, 1)));
    flags.set(supplied(3, 1));
    assertThat(flags.allSupplied()).isFalse();

    flags.onRouting(Routing.initial(5));
    assertThat(flags.allSupplied()).isTrue();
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

  private static TaskFlag supplied(int task, int waiting) {
    return new TaskFlag(task, TaskFlag.Kind.SUPPLIED, waiting);
  }

  private static TaskFlag congested(int task, int waiting) {
    return new TaskFlag(task, TaskFlag.Kind.CONGESTED, waiting);
  }
}
