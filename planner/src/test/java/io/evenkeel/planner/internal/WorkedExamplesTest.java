package io.evenkeel.planner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.planner.internal.PlanVerifier.Result;
import io.evenkeel.planner.internal.PlanningCase.Row;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The paper's running example: six keys on two tasks, with k3 and k5 in the table. */
class WorkedExamplesTest {
  private static final PlanningCase PAPER =
      new PlanningCase(
          2,
          List.of(
              new Row(7, 7, 0, 0),
              new Row(4, 4, 0, 0),
              new Row(2, 2, 1, 0),
              new Row(1, 1, 1, 1),
              new Row(5, 5, 0, 1),
              new Row(1, 1, 1, 1)));

  private static Result plan(Algorithm algorithm, int maxTableSize) {
    return PlanVerifier.verify(PAPER, new PlanSettings(algorithm, 0, 1.5, maxTableSize, 8));
  }

  @Test
  void llfdEndsEvenWithFourEntries() {
    Result result = plan(Algorithm.LLFD, 3000);
    assertThat(result.loads()).containsExactly(10, 10);
    assertThat(result.taskOf()).containsExactly(1, 0, 1, 0, 0, 1);
    assertThat(result.tableSize()).isEqualTo(4);
  }

  @Test
  void minTableEndsEvenWithTwoEntries() {
    Result result = plan(Algorithm.MIN_TABLE, 3000);
    assertThat(result.loads()).containsExactly(10, 10);
    assertThat(result.tableSize()).isEqualTo(2);
  }

  @Test
  void mixedCleansUntilTwoEntriesAreEnough() {
    Result result = plan(Algorithm.MIXED, 2);
    assertThat(result.loads()).containsExactly(10, 10);
    assertThat(result.tableSize()).isEqualTo(2);
  }
}
