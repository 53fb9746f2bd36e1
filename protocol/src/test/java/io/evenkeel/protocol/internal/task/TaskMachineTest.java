package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.ChunkAck;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.message.StateChunk;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.task.migration.OutgoingTransfer;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TaskMachineTest implements TimeSource {
  private static final String KEY = "moving";
  private static final Routing BEFORE = Routing.initial(2);
  private static final int LOSER = BEFORE.taskOf(Key.of(KEY));
  private static final Attempt ATTEMPT = new Attempt(0, 1);
  private static final Batch BATCH =
      new Batch(
          ATTEMPT, List.of(), List.of(new BucketMove(Key.of(KEY).bucket(), LOSER, 1 - LOSER)));
  private static final Routing AFTER = BEFORE.after(BATCH.keys(), BATCH.buckets());
  private static final Instruction.Begin BEGIN = new Instruction.Begin(BATCH, AFTER);

  private final Queue<ToCoordinator> said = new ArrayDeque<>();
  private final List<String> events = new ArrayList<>();
  private int queued;
  private long now;
  private int stateBytes = Long.BYTES;

  private final TaskMachine<String, Long> loser = task(LOSER);
  private final TaskMachine<String, Long> gainer = task(1 - LOSER);

  @BeforeEach
  void begin() {
    for (TaskMachine<String, Long> task : List.of(loser, gainer)) {
      task.onInstruction(new Instruction.Settle(BEFORE));
      task.onInstruction(BEGIN);
    }
    loser.onTuple(KEY);
  }

  @Test
  void stateIsShippedOnlyAfterTheMarkerOfEverySender() {
    loser.onMarker(new PauseMarker(ATTEMPT, 0));
    loser.onMarker(new PauseMarker(ATTEMPT, 0));
    loser.onMarker(new PauseMarker(new Attempt(0, 0), 1));
    loser.onTuple(KEY);
    assertThat(said).isEmpty();

    drain();
    relay();
    settle(AFTER);

    assertThat(countAt(gainer)).containsExactly(2L);
    assertThat(countAt(loser)).isEmpty();
  }

  @Test
  void abortAfterStateShippedLeavesCountsUnchanged() {
    drain();
    assertThat(relay()).hasAtLeastOneElementOfType(ToCoordinator.Ack.class);
    loser.onTuple(KEY);
    assertThat(countAt(loser)).as("parked until the outcome").containsExactly(1L);

    settle(BEFORE);

    assertThat(countAt(loser)).containsExactly(2L);
    assertThat(countAt(gainer)).isEmpty();
  }

  @Test
  void aTupleThatOutrunsTheCommitWaitsForItAndAStrayOneIsRejected() {
    drain();
    relay();
    gainer.onTuple(KEY);
    loser.onTuple(KEY);

    settle(AFTER);

    assertThat(countAt(gainer)).containsExactly(2L);
    assertThat(events).containsExactly("rejected");
  }

  @Test
  void largeStateTravelsAWindowAtATimeAndALostWindowIsSentAgain() {
    stateBytes = 3 * OutgoingTransfer.WINDOW * OutgoingTransfer.CHUNK_BYTES;
    drain();
    assertThat(said).hasSize(OutgoingTransfer.WINDOW);
    said.clear();

    loser.onInstruction(BEGIN);
    loser.onInstruction(BEGIN);
    relay();
    settle(AFTER);

    assertThat(countAt(gainer)).containsExactly(1L);
  }

  @Test
  void anIntervalThatEndsInFlightIsClosedOnceByTheNextOwner() {
    drain();
    relay();
    now += OperatorSettings.DEFAULTS.intervalMillis();
    loser.onTime();
    gainer.onTime();
    assertThat(events).isEmpty();

    settle(AFTER);
    gainer.onTuple(KEY);
    gainer.onTuple(KEY);

    assertThat(events).containsExactly("interval 0 closed at count 1");
  }

  @Test
  void aReportTellsWhatArrivedFromWhatWasApplied() {
    queued = 6;
    loser.onTuple(KEY);

    now = loser.dueMillis();
    loser.onTime();

    LoadReport report = ((ToCoordinator.Reported) said.remove()).report();
    assertThat(report.activity().load()).isEqualTo(2);
    assertThat(report.activity().demand()).isEqualTo(8);
    assertThat(report.activity().saturated()).isTrue();
  }

  @Test
  void aReportCountsEachKeyOnce() {
    List<String> keys =
        IntStream.range(0, 1000)
            .mapToObj(i -> "word" + i)
            .filter(word -> BEFORE.taskOf(Key.of(word)) == LOSER)
            .toList();
    keys.forEach(loser::onTuple);

    now = loser.dueMillis();
    loser.onTime();

    assertThat(keys).hasSizeGreaterThan(100);
    assertThat(((ToCoordinator.Reported) said.remove()).report().keys())
        .as("with the moving key")
        .isEqualTo(keys.size() + 1);
  }

  @Test
  void aStoppingTaskAsksForAnAbortAndStillObeysACommit() {
    drain();
    relay();
    loser.onStop();

    loser.onInstruction(BEGIN);

    assertThat(said)
        .containsExactly(new ToCoordinator.Failed(ATTEMPT, LOSER, "it is shutting down"));
    assertThat(loser.awaitsOutcome()).isTrue();
    settle(AFTER);
    assertThat(loser.awaitsOutcome()).isFalse();
    assertThat(countAt(loser)).isEmpty();
    assertThat(countAt(gainer)).containsExactly(1L);
  }

  private void drain() {
    loser.onMarker(new PauseMarker(ATTEMPT, 0));
    loser.onMarker(new PauseMarker(ATTEMPT, 1));
  }

  private List<ToCoordinator> relay() {
    List<ToCoordinator> all = new ArrayList<>();
    for (ToCoordinator message = said.poll(); message != null; message = said.poll()) {
      all.add(message);
      if (message instanceof StateChunk chunk) {
        gainer.onInstruction(chunk);
      } else if (message instanceof ChunkAck ack) {
        loser.onInstruction(ack);
      }
    }
    return all;
  }

  private void settle(Routing outcome) {
    loser.onInstruction(new Instruction.Settle(outcome));
    gainer.onInstruction(new Instruction.Settle(outcome));
  }

  private static List<Long> countAt(TaskMachine<String, Long> task) {
    return task.entries().map(KeyEntry::state).toList();
  }

  private TaskMachine<String, Long> task(int number) {
    OperatorSpec spec =
        new OperatorSpec(new OperatorId("t", "o", "r"), 2, 2, OperatorSettings.DEFAULTS);
    return new TaskMachine<>(
        number,
        spec,
        new Counting(),
        new TaskEnvironment(this, said::add, Runnable::run, () -> queued));
  }

  @Override
  public long millis() {
    return now;
  }

  @Override
  public long nanos() {
    return now * 1_000_000;
  }

  private final class Counting implements KeyedLogic<String, Long> {
    @Override
    public Object keyOf(String tuple) {
      return tuple;
    }

    @Override
    public void apply(String tuple, KeyEntry<Long> entry) {
      entry.setState(entry.state() == null ? 1 : entry.state() + 1);
    }

    @Override
    public double cost(String tuple, long nanos) {
      return 1;
    }

    @Override
    public void reject(String tuple) {
      events.add("rejected");
    }

    @Override
    public void closeInterval(KeyEntry<Long> entry, long interval) {
      events.add("interval " + interval + " closed at count " + entry.state());
    }

    @Override
    public double sizeOf(Long state) {
      return stateBytes;
    }

    @Override
    public byte[] serialize(Long state) {
      return ByteBuffer.allocate(stateBytes).putLong(stateBytes - Long.BYTES, state).array();
    }

    @Override
    public Long deserialize(byte[] bytes) {
      return ByteBuffer.wrap(bytes).getLong(bytes.length - Long.BYTES);
    }
  }
}
