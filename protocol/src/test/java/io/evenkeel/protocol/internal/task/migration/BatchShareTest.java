package io.evenkeel.protocol.internal.task.migration;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatchShareTest {
  private static final int TASKS = 4;
  private static final Key KEY = Key.of("hot");

  /** A task that is slow hears only the last of several outcomes. */
  @Test
  void aTaskTellsItsBatchsOutcomeAfterAnyBatchThatDidNotNeedIt() {
    Routing first = Routing.initial(TASKS);
    int checked = 0;
    // Tasks are alike, so one first owner stands for all.
    for (Instruction.Begin start :
        allFrom(first).stream().filter(one -> one.batch().keys().isEmpty()).toList()) {
      Routing before = start.next();
      List<Instruction.Begin> choices = allFrom(before);
      for (Instruction.Begin own : choices) {
        List<Instruction.Begin> afterCommit = allFrom(own.next());
        for (int task : own.tasks()) {
          BatchShare share = new BatchShare(task, 1, own, before);
          checked += check(share, afterCommit, true) + check(share, choices, false);
        }
      }
    }
    assertThat(checked).isPositive();
  }

  private static int check(BatchShare share, List<Instruction.Begin> later, boolean committed) {
    List<Instruction.Begin> without =
        later.stream().filter(next -> !next.tasks().contains(share.task())).toList();
    for (Instruction.Begin next : without) {
      assertThat(share.committedIn(next.next()))
          .as("task %d in %s, then %s", share.task(), share.begin().batch(), next.batch())
          .isEqualTo(committed);
    }
    return without.size();
  }

  /** Each owner of the key, with each set of tasks to split it over. */
  private static List<Instruction.Begin> allFrom(Routing routing) {
    List<Instruction.Begin> all = new ArrayList<>();
    int from = routing.taskOf(KEY);
    for (int to = 0; to < TASKS; to++) {
      for (int set = 0; set < 1 << TASKS; set++) {
        int bits = set;
        if (Integer.bitCount(bits) != 1) {
          List<Integer> tasks =
              IntStream.range(0, TASKS).filter(task -> (bits >> task & 1) != 0).boxed().toList();
          List<KeyMove> moves = to == from ? List.of() : List.of(new KeyMove(KEY, from, to));
          Batch batch =
              new Batch(new Attempt(routing.epoch(), routing.epoch() + 1), moves, List.of())
                  .splitting(List.of(Split.even(KEY, tasks)), routing);
          all.add(new Instruction.Begin(batch, routing.after(batch)));
        }
      }
    }
    return all;
  }
}
