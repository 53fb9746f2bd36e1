package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyVisitsTest {
  private final TaskGroup group = new TaskGroup(2);
  private final String key = group.keysOf(0, 1).get(0);

  @Test
  void aTimerChangesAMovingKeyOnOneTaskAtATimeAndNeverWhileItIsFrozen() {
    Instruction.Begin begin = TaskGroup.moving(Routing.initial(2), List.of(key), 0, 1);
    group.send(0, key, 0);
    group.copy(begin);
    addEverywhere(10);
    group.pause(begin);
    addEverywhere(100);
    group.commit(begin);
    addEverywhere(1000);

    assertThat(group.countsAt(0)).isEmpty();
    assertThat(group.countsAt(1)).containsExactly(1011L);
    assertThat(group.task(1).visits().outcomes()).isOne();
  }

  private void addEverywhere(long amount) {
    for (int task = 0; task < 2; task++) {
      group.task(task).visits().atKey(key, entry -> entry.setState(entry.state() + amount));
    }
  }
}
