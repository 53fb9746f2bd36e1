package io.evenkeel.planner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Splitting on what tasks estimate from short periods of a random stream. */
class SplitStreamTest {
  private static GeneratedOperator mergeable(double skew, long seed) {
    GeneratedOperator operator = new GeneratedOperator(skew, seed);
    operator.mergeable = true;
    return operator;
  }

  @Test
  void noShortRoundSplitsAKeyWithThreeQuartersOfAShare() {
    GeneratedOperator operator = mergeable(0.85, 1);
    operator.unsteadiness = 0.3;
    for (int shift = 0; shift < 15; shift++) {
      operator.run(0.15, 0.15);
      operator.redraw();
    }

    assertThat(operator.flips).isZero();
  }

  /** At z 1.5 the third key has 1.11 shares, which 150 ms cannot always tell from one. */
  @ParameterizedTest
  @CsvSource({"1.2, 1.08", "1.5, 1.2", "2.0, 1.08"})
  void theFirstPlanAfterAShiftIsAboutEvenAndLaterOnesOnlyRefineIt(double skew, double atFirst) {
    GeneratedOperator operator = mergeable(skew, 1);
    for (int shift = 0; shift < 3; shift++) {
      operator.run(0.15);
      assertThat(operator.imbalance()).isLessThan(atFirst);
      operator.run(0.3, 0.6, 1.2, 2, 5);
      assertThat(operator.imbalance()).isLessThan(1.06);
      operator.redraw();
    }

    assertThat(operator.reshuffles).isZero();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.85})
  void aHotKeyThatChangesIsFollowedInOnePlanThatMovesNextToNothing(double skew) {
    GeneratedOperator operator = mergeable(skew, 1);
    operator.heat(0.3);
    for (int shift = 0; shift < 3; shift++) {
      operator.run(0.15);
      assertThat(operator.routing().splits())
          .singleElement()
          .matches(split -> split.key().equals(Key.of("k" + operator.hottest())));
      assertThat(operator.imbalance()).isLessThan(1.03);
      operator.run(0.3, 0.6, 8);
      operator.replaceHottest();
    }

    assertThat(Arrays.stream(operator.moves).sum()).isLessThan(GeneratedOperator.KEYS / 100);
  }

  @Test
  void aKeyOfAboutOneShareDoesNotFlap() {
    GeneratedOperator operator = mergeable(0.85, 1);
    for (int round = 0; round < 30; round++) {
      operator.heat((round % 2 == 0 ? 1.25 : 0.9) / operator.tasks);
      operator.run(0.5, 0.5);
    }

    assertThat(operator.flips).isOne();
    assertThat(operator.reshuffles).isLessThanOrEqualTo(1);
  }

  @Test
  void aSaturatedSteadyStreamComesToRest() {
    GeneratedOperator operator = mergeable(1.2, 1);
    operator.runSaturated();
    int migrations = operator.migrations;

    assertThat(operator.runSaturated()).isGreaterThan(0.97);
    assertThat(operator.migrations - migrations).isLessThanOrEqualTo(2);
  }

  @Test
  void aSlowMachineGetsASmallerPart() {
    GeneratedOperator operator = mergeable(0, 1);
    operator.heat(0.7);
    operator.slowness[3] = 2;
    operator.run(5, 5, 5);

    assertThat(operator.routing().splits().get(0).parts())
        .hasSizeGreaterThan(13)
        .allMatch(part -> part.task() == 3 ? part.share() < 0.03 : part.share() > 0.06);
  }
}
