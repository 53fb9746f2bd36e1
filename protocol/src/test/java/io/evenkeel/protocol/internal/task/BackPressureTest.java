package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskGroup.Word;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a task does as tuples pile up. Task 0 loses a key to task 1. */
class BackPressureTest {
  private static final Routing BEFORE = Routing.initial(2);

  private final TaskGroup group = new TaskGroup(2);
  private final String key = group.keysOf(0, 1).get(0);
  private final Instruction.Begin begin = TaskGroup.moving(BEFORE, List.of(key), 0, 1);

  private final TaskMachine<Word, Long> task = group.task(0);

  @Test
  void aQueuesWorthOfBacklogStopsSendersUntilItIsClearlyShorter() {
    enqueue(0, TaskGroup.QUEUE_SIZE - 1);
    assertThat(task.congested()).isFalse();
    enqueue(0, 1);
    assertThat(task.congested()).isTrue();

    task.applyNext();
    assertThat(task.congested()).isTrue();
    task.applyNext();
    task.applyNext();
    assertThat(task.congested()).isFalse();
  }

  @Test
  void aTaskWhoseSendersDoNotStopTakesInTwoQueuesWorthBeyondTheHoldLimit() {
    enqueue(0, TaskGroup.HELD_LIMIT + 2 * TaskGroup.QUEUE_SIZE - 1);
    assertThat(task.full()).isFalse();
    enqueue(0, 1);
    assertThat(task.full()).isTrue();
  }

  @Test
  void pausedTuplesStopSendersOnlyAtTheHoldLimitAndAreBoundedBeyondIt() {
    group.copy(begin);
    group.pause(begin);
    enqueue(0, TaskGroup.HELD_LIMIT - 1);
    assertThat(task.congested()).isFalse();
    enqueue(0, 1);
    assertThat(task.congested()).isTrue();
    assertThat(task.full()).isFalse();
    enqueue(0, 2 * TaskGroup.QUEUE_SIZE);
    assertThat(task.full()).isTrue();
  }

  @Test
  void heldTuplesThatJoinTheBacklogDoNotStopTheReading() {
    group.copy(begin);
    group.pause(begin);
    enqueue(0, TaskGroup.HELD_LIMIT);

    group.tellAll(new Instruction.Settle(BEFORE, 1));

    assertThat(task.backlog().size()).isEqualTo(TaskGroup.HELD_LIMIT);
    assertThat(task.full()).isFalse();
  }

  @Test
  void aGainerKeepsTakingInputForThatBringsTheTuplesWhichItAwaits() {
    group.copy(begin);
    group.pause(begin);
    group.commit(begin);
    enqueue(1, TaskGroup.HELD_LIMIT + 2 * TaskGroup.QUEUE_SIZE);

    assertThat(group.task(1).congested()).isTrue();
    assertThat(group.task(1).full()).isFalse();
  }

  @Test
  void anIntervalsEndWaitsWhileTheTaskMustNotEmit() {
    group.send(0, key, 0);
    group.wallClockOffset = OperatorSettings.DEFAULTS.intervalMillis();
    task.onTime(false);
    group.send(0, key, 0);
    assertThat(task.delayNanos(false)).isPositive();
    assertThat(group.closed).isEmpty();

    task.onTime(true);
    group.send(0, key, 0);
    assertThat(group.closed).containsExactly("interval 0 closed at count 2");
  }

  private void enqueue(int at, int tuples) {
    IntStream.range(0, tuples).forEach(i -> group.enqueue(at, key, 0));
  }
}
