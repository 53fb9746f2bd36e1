package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.task.TaskGroup.Word;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One key moves, with its bucket. It has had one tuple. */
class TaskMachineTest {
  private static final long INTERVAL = OperatorSettings.DEFAULTS.intervalMillis();
  private static final String KEY = "moving";
  private static final Routing BEFORE = Routing.initial(2);
  private static final int LOSER = BEFORE.taskOf(Key.of(KEY));
  private static final int GAINER = 1 - LOSER;
  private static final Attempt ATTEMPT = new Attempt(0, 1);
  private static final Batch BATCH =
      new Batch(ATTEMPT, List.of(), List.of(new BucketMove(Key.of(KEY).bucket(), LOSER, GAINER)));
  private static final Routing AFTER = BEFORE.after(BATCH);
  private static final Instruction.Begin BEGIN = new Instruction.Begin(BATCH, AFTER);

  private final TaskGroup group = new TaskGroup(2);
  private final TaskMachine<Word, Long> loser = group.task(LOSER);
  private final TaskMachine<Word, Long> gainer = group.task(GAINER);

  @BeforeEach
  void countOne() {
    group.send(LOSER, KEY, 0);
  }

  @Test
  void theLoserForwardsUntilTheMarkerOfEverySender() {
    copyAndPause();
    settle(AFTER);
    loser.onMarker(new SwitchMarker(1, 0));
    loser.onMarker(new SwitchMarker(1, 0));
    loser.onMarker(new SwitchMarker(0, 1));
    group.work();
    group.send(LOSER, KEY, 1);
    assertThat(loser.migrating()).isTrue();

    group.markAll(LOSER, 1);
    group.work();
    assertThat(group.countsAt(GAINER)).containsExactly(2L);
    assertThat(group.countsAt(LOSER)).isEmpty();
    assertThat(List.of(loser, gainer)).noneMatch(TaskMachine::migrating);
  }

  @Test
  void abortAfterStateShippedLeavesCountsUnchanged() {
    copyAndPause();
    assertThat(group.said(ToCoordinator.Ack.class)).hasSize(1);
    group.send(LOSER, KEY, 0);
    group.work();
    assertThat(group.countsAt(LOSER)).as("kept until the outcome").containsExactly(1L);

    settle(BEFORE);
    assertThat(group.countsAt(LOSER)).containsExactly(2L);
    assertThat(group.countsAt(GAINER)).isEmpty();
  }

  @Test
  void aTupleThatOutrunsTheCommitWaitsForItAndAStrayOneIsRejected() {
    copyAndPause();
    group.send(GAINER, KEY, 0);
    group.markAll(LOSER, 1);
    settle(AFTER);
    Word stray = group.send(LOSER, KEY, 0);

    assertThat(group.countsAt(GAINER)).containsExactly(2L);
    assertThat(group.rejected).containsExactly(stray);
  }

  @Test
  void largeStateTravelsAWindowAtATimeAndALostWindowIsSentAgain() {
    group.stateBytes = 3 * PeerMessage.WINDOW * 64 * 1024;
    group.tellAll(BEGIN);
    assertThat(group.network).hasSize(PeerMessage.WINDOW);
    group.network.clear();

    group.pass(200);
    copyAndPause();
    settle(AFTER);
    assertThat(group.countsAt(GAINER)).containsExactly(1L);
  }

  @Test
  void anIntervalThatEndsInFlightIsClosedOnceByTheNextOwner() {
    copyAndPause();
    group.pass(INTERVAL);
    assertThat(group.closed).isEmpty();

    group.markAll(LOSER, 1);
    settle(AFTER);
    group.send(GAINER, KEY, 0);
    group.send(GAINER, KEY, 0);
    assertThat(group.closed).containsExactly("interval 0 closed at count 1");
  }

  @Test
  void aReportTellsWhatArrivedFromWhatWasApplied() {
    group.send(LOSER, KEY, 0);
    IntStream.range(0, 6).forEach(i -> group.enqueue(LOSER, KEY, 0));
    group.pass(INTERVAL);

    LoadReport report = losersReport();
    assertThat(report.activity().load()).isEqualTo(2);
    assertThat(report.expectedLoad()).isEqualTo(8);
  }

  @Test
  void aReportCountsEachKeyOnce() {
    group.tellAll(BEGIN);
    group.keysOf(LOSER, 500).forEach(key -> group.send(LOSER, key, 0));
    group.pass(INTERVAL);

    assertThat(losersReport().keys()).as("with the moving key").isEqualTo(501);
  }

  @Test
  void aStoppingTaskThatHasDoneItsPartStillObeysACommit() {
    copyAndPause();
    loser.onStop();
    assertThat(loser.awaitsOutcome()).isTrue();

    settle(AFTER);
    assertThat(loser.awaitsOutcome()).isFalse();
    assertThat(group.countsAt(LOSER)).isEmpty();
    assertThat(group.countsAt(GAINER)).containsExactly(1L);
  }

  @Test
  void aStoppingTaskAsksForAnAbortOfTheOpenBatchAndOfTheNext() {
    ToCoordinator failed = new ToCoordinator.Failed(ATTEMPT, LOSER, "it is shutting down");
    group.tellAll(BEGIN);
    loser.onStop();
    assertThat(group.said).containsExactly(failed);
    assertThat(loser.awaitsOutcome()).isFalse();

    settle(BEFORE);
    group.said.clear();
    loser.onInstruction(BEGIN);
    assertThat(group.said).containsExactly(failed);
  }

  private void copyAndPause() {
    group.tellAll(BEGIN);
    group.deliver();
    group.tellAll(new Instruction.Pause(BEGIN));
    group.deliver();
  }

  private void settle(Routing outcome) {
    group.tellAll(new Instruction.Settle(outcome, 1));
    group.work();
  }

  private LoadReport losersReport() {
    return group.said(ToCoordinator.Reported.class).stream()
        .map(ToCoordinator.Reported::report)
        .filter(report -> report.task() == LOSER)
        .findFirst()
        .orElseThrow();
  }
}
