package io.evenkeel.controller.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.List;
import org.junit.jupiter.api.Test;

class CoordinatorStateTest {
  private static final JournalEvent STARTED =
      new JournalEvent.Started(
          1, new OperatorSpec(new OperatorId("t", "o", "r"), 2, 1, OperatorSettings.DEFAULTS));

  @Test
  void aCommitAfterAGapDoesNotCommitAnotherBatch() {
    assertThat(fold(STARTED, began(0, 1), committed(0, 2)).routing()).isEqualTo(Routing.initial(2));
    assertThat(fold(STARTED, began(0, 1), committed(0, 1)).routing().homeOf(0)).isOne();
  }

  @Test
  void aBeganThatIsRepeatedChangesNothing() {
    assertThat(fold(STARTED, began(0, 1), began(0, 1))).isEqualTo(fold(STARTED, began(0, 1)));
    assertThat(fold(STARTED, began(0, 1), began(0, 1), committed(0, 1)))
        .isEqualTo(fold(STARTED, began(0, 1), committed(0, 1)));
  }

  @Test
  void aBatchFromALostEpochIsNotAppliedToAnEarlierOne() {
    assertThat(fold(STARTED, began(1, 2), committed(1, 2)).routing()).isEqualTo(Routing.initial(2));
  }

  @Test
  void aJournalThatLostItsStartRecoversFromTheNextOne() {
    assertThat(fold(began(0, 1), committed(0, 1), STARTED)).isEqualTo(fold(STARTED));
  }

  private static JournalEvent began(long epoch, long number) {
    return new JournalEvent.Began(
        new Batch(new Attempt(epoch, number), List.of(), List.of(new BucketMove(0, 0, 1))), 0);
  }

  private static JournalEvent committed(long epoch, long number) {
    return new JournalEvent.Committed(new Attempt(epoch, number), 0, 0, 0);
  }

  private static CoordinatorState fold(JournalEvent... events) {
    CoordinatorState state = null;
    for (JournalEvent event : events) {
      state = CoordinatorState.fold(state, event);
    }
    return state;
  }
}
