package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.store.MemoryStoreBackend;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.store.TaskLease;
import io.evenkeel.protocol.internal.task.checkpoint.CheckpointWriter;
import io.evenkeel.protocol.internal.task.checkpoint.OwnedKeys;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** Tasks with a store, whose calls are answered only when the test says so. */
class DurabilityTest implements TimeSource, StoreBackend {
  private static final long INTERVAL = OperatorSettings.DEFAULTS.intervalMillis();
  private static final String KEY = "moving";
  private static final Routing BEFORE = Routing.initial(2);
  private static final int LOSER = BEFORE.taskOf(Key.of(KEY));
  private static final Attempt ATTEMPT = new Attempt(0, 7);
  private static final Batch BATCH =
      new Batch(ATTEMPT, List.of(new KeyMove(Key.of(KEY), LOSER, 1 - LOSER)), List.of());
  private static final Routing AFTER = BEFORE.after(BATCH.keys(), BATCH.buckets());

  private static final Instruction.Begin BEGIN = new Instruction.Begin(BATCH, AFTER);

  private final MemoryStoreBackend store = new MemoryStoreBackend();
  private final Queue<Runnable> calls = new ArrayDeque<>();
  private final List<ToCoordinator> said = new ArrayList<>();
  private final List<PeerMessage<String>> shipped = new ArrayList<>();
  private long now = 1000 * INTERVAL;
  private long expiryMillis;
  private long holders;
  private int writes;
  private boolean down;
  private boolean doubling;
  private boolean misreporting;
  private int stateBytes = Long.BYTES;
  private long serialisingMillis;
  private int queued;
  private final List<Boolean> partial = new ArrayList<>();

  @Test
  void tuplesAreAckedOnlyWhenStoredAndThoseThatWaitShareOneWrite() {
    Task task = start(LOSER, BEFORE, 0);
    task.send(KEY, 100);
    assertThat(task.acked).isZero();
    assertThat(task.machine.waiting()).hasSize(100);

    answer();

    assertThat(task.acked).isEqualTo(100);
    assertThat(writes).isEqualTo(2);
    assertThat(start(LOSER, BEFORE, 0).counts()).containsExactly(100L);
  }

  @Test
  void aRestartedTaskReadsItsKeysBeforeItAppliesOrShipsAnything() {
    start(LOSER, BEFORE, 0).send(KEY, 2);
    answer();
    Task restarted = new Task(LOSER);
    restarted.machine.onInstruction(new Instruction.Settle(BEFORE));
    restarted.send(KEY, 1);
    restarted.machine.onInstruction(BEGIN);
    assertThat(restarted.counts()).isEmpty();
    assertThat(said).isEmpty();
    assertThat(shipped).isEmpty();

    answer();
    restarted.work();
    assertThat(restarted.counts()).containsExactly(3L);
    assertThat(shipped).hasOnlyElementsOfType(PeerMessage.Packet.class).hasSize(1);
  }

  @Test
  void keysAreStoredBeforeTheyAreShippedSoAGainerThatCrashesFindsThemAndTheLoserDoesNot() {
    Task loser = start(LOSER, BEFORE, 0);
    loser.send(KEY, 5);
    loser.freeze();
    calls.remove().run();
    calls.remove().run();
    assertThat(changesShipped()).as("the first checkpoint had one tuple").isFalse();
    answer();
    assertThat(changesShipped()).isTrue();
    assertThat(start(1 - LOSER, AFTER, 7).counts()).containsExactly(5L);
    assertThat(start(LOSER, AFTER, 7).counts()).isEmpty();
  }

  @Test
  void aZombieFailsItsTuplesAndNeitherWritesNorShips() {
    Task zombie = start(LOSER, BEFORE, 0);
    start(LOSER, BEFORE, 0).send(KEY, 1);
    answer();

    zombie.send(KEY, 3);
    zombie.freeze();
    answer();
    zombie.send(KEY, 1);
    zombie.freeze();

    assertThat(zombie.acked).isZero();
    assertThat(zombie.lost).isEqualTo(4);
    assertThat(zombie.news).singleElement().asString().contains("taken this task's lease");
    assertThat(changesShipped()).isFalse();
    assertThat(said).last().isInstanceOf(ToCoordinator.Failed.class);
    assertThat(start(LOSER, BEFORE, 0).counts()).containsExactly(1L);
  }

  @Test
  void aLateClaimWithARoutingFromBeforeAMigrationIsRefused() {
    start(LOSER, BEFORE, 0).freeze();
    answer();

    assertThat(start(LOSER, BEFORE, 6).news).singleElement().asString().contains("moved keys");
  }

  @Test
  void aTaskThatIsGivenKeysItNeverReceivedIsFenced() {
    Task away = start(1 - LOSER, BEFORE, 0);

    away.machine.onInstruction(new Instruction.Settle(AFTER, 7));
    away.send(KEY, 1);

    assertThat(away.lost).isEqualTo(1);
    assertThat(away.news).singleElement().asString().contains("had no part in");
  }

  @Test
  void anOutageBringsBackPressureAndOneErrorAndLosesNothing() {
    Task task = start(LOSER, BEFORE, 0);
    int limit = MigrationLimits.DEFAULTS.heldTuples();
    down = true;
    task.send(KEY, limit - 1);
    assertThat(task.machine.congested()).isFalse();
    task.send(KEY, 1);
    task.pass(60_000);
    assertThat(task.machine.congested()).isTrue();
    assertThat(task.acked).isZero();

    down = false;
    task.pass(3000);

    assertThat(task.news).containsExactly("outage: no answer", "recovered");
    assertThat(task.acked).isEqualTo(limit);
    assertThat(start(LOSER, BEFORE, 0).counts()).containsExactly((long) limit);
  }

  @Test
  void whatAnIntervalsEndChangesIsStoredWithTheIntervalAndUntouchedKeysAreNotWritten() {
    Task task = start(LOSER, BEFORE, 0);
    task.send(KEY, 1);
    task.pass(INTERVAL);
    assertThat(writes).isEqualTo(1);
    doubling = true;
    task.pass(INTERVAL);

    now += INTERVAL;
    Task restarted = start(LOSER, BEFORE, 0);
    restarted.send(KEY, 1);

    assertThat(restarted.counts()).as("doubled before and after").containsExactly(5L);
  }

  @Test
  void keysThatNeverRecurExpireFromMemoryAndStoreAcrossARestartWhileABusyKeyStays() {
    expiryMillis = 2 * INTERVAL;
    Routing routing = Routing.initial(1);
    Task task = start(0, routing, 0);
    for (int interval = 0; interval < 20; interval++) {
      for (int key = 0; key < CheckpointWriter.MAX_KEYS + 1; key++) {
        task.send(interval + "-" + key, 1);
      }
      task.send(KEY, 1);
      task.pass(INTERVAL);
      task = interval == 18 ? start(0, routing, 0) : task;
    }

    int left = 2 * (CheckpointWriter.MAX_KEYS + 1) + 1;
    assertThat(task.counts()).hasSize(left).contains(20L);
    assertThat(store.read(OwnedKeys.of(0, routing).buckets(), List.of())).hasSize(left);
  }

  @Test
  void aLargeKeyIsWrittenInPartExceptAfterADoubtfulWriteOrAShipment() {
    stateBytes = 10_000;
    Task task = start(LOSER, BEFORE, 0);
    Runnable checkpoint =
        () -> {
          task.send(KEY, 1);
          task.pass(100);
        };
    checkpoint.run();
    misreporting = true;
    checkpoint.run();
    task.pass(100);
    checkpoint.run();
    assertThat(partial).containsExactly(false, true, false, true);

    task.freeze();
    answer();
    task.machine.onInstruction(new Instruction.Settle(BEFORE, 7));
    checkpoint.run();
    assertThat(partial).hasSize(5).endsWith(false);
    assertThat(start(LOSER, BEFORE, 7).counts()).containsExactly(4L);
  }

  @Test
  void aBusyTaskSpendsAFifthOfItsTimeOnSerialisingAndAnIdleOneDoesNotWait() {
    serialisingMillis = 20;
    Task task = start(LOSER, BEFORE, 0);
    queued = 1;
    for (int tuple = 0; tuple < 800; tuple++, now++) {
      task.send(KEY, 1);
      answer();
    }
    assertThat(writes).isEqualTo(10);

    task.pass(100);
    assertThat(task.acked).as("though what was queued was no tuple").isEqualTo(800);

    queued = 0;
    task.send(KEY, 1);
    answer();
    assertThat(task.acked).isEqualTo(801);
  }

  @Test
  void neitherAMigrationNorAShutdownWaitsForABusyTasksNextCheckpoint() {
    serialisingMillis = 20;
    Task task = start(LOSER, BEFORE, 0);
    queued = 1;
    task.send(KEY, 2);
    answer();
    task.freeze();
    answer();
    assertThat(changesShipped()).isTrue();

    task.machine.onInstruction(new Instruction.Settle(BEFORE, 7));
    task.send(KEY, 1);
    task.machine.onStop();
    answer();
    assertThat(task.acked).isEqualTo(3);
  }

  @Test
  void aValueOfFormat1IsWrittenAgainWithoutATuple() {
    start(LOSER, BEFORE, 0).send(KEY, 1);
    answer();
    stored().value()[0] = 1;

    start(LOSER, BEFORE, 0).pass(INTERVAL);

    assertThat(StoredValue.isOutdated(stored().value())).isFalse();
    assertThat(start(LOSER, BEFORE, 0).counts()).containsExactly(1L);
  }

  private StoredKey stored() {
    return store.read(List.of(), List.of(Key.of(KEY))).get(0);
  }

  private Task start(int number, Routing routing, long attempt) {
    Task task = new Task(number);
    task.machine.onInstruction(new Instruction.Settle(routing, attempt));
    answer();
    return task;
  }

  private boolean changesShipped() {
    return shipped.stream()
        .anyMatch(
            message ->
                message instanceof PeerMessage.Packet<String> packet
                    && packet.content() == PeerMessage.Content.END_OF_CHANGES);
  }

  private void answer() {
    while (!calls.isEmpty()) {
      calls.remove().run();
    }
  }

  @Override
  public void claim(TaskLease lease, long settled) throws StoreException {
    store.claim(lease, settled);
  }

  @Override
  public void agree(TaskLease lease, RoutingMark mark, boolean starting) throws StoreException {
    store.agree(lease, mark, starting);
  }

  @Override
  public List<StoredKey> read(List<Integer> buckets, List<Key> keys) {
    return store.read(buckets, keys);
  }

  @Override
  public void write(TaskLease lease, long shipping, List<StoredKey> rows) throws StoreException {
    if (down) {
      throw new StoreException("no answer");
    }
    writes++;
    store.write(lease, shipping, rows);
    rows.forEach(row -> partial.add(row.before() != null));
    if (misreporting) {
      misreporting = false;
      throw new StoreException("no answer");
    }
  }

  @Override
  public long millis() {
    return now;
  }

  @Override
  public long nanos() {
    return now * 1_000_000;
  }

  private final class Task implements KeyedLogic<String, Long>, StoreAccess.Watcher {
    final TaskMachine<String, Long> machine;
    final List<String> news = new ArrayList<>();
    int acked;
    int lost;

    Task(int number) {
      DurabilityTest test = DurabilityTest.this;
      machine =
          new TaskMachine<>(
              number,
              new OperatorSpec(new OperatorId("t", "o", "r"), 2, 1, OperatorSettings.DEFAULTS),
              this,
              new TaskEnvironment<>(test, said::add, shipped::add, work -> {}, () -> queued, 1024),
              new StoreAccess(
                  test, new TaskLease("r", 1, number, ++holders), calls::add, calls::add, this));
    }

    void send(String key, int times) {
      Collections.nCopies(times, key).forEach(tuple -> machine.onTuple(tuple, true));
      work();
    }

    void work() {
      while (machine.canApply()) {
        machine.applyNext();
      }
    }

    void freeze() {
      machine.onInstruction(BEGIN);
      machine.onInstruction(new Instruction.Pause(BEGIN));
    }

    void pass(long millis) {
      for (long end = now + millis; now < end; answer()) {
        now += 100;
        if (machine.delayNanos(true) <= 0) {
          machine.onTime(true);
        }
      }
    }

    List<Long> counts() {
      return machine.entries().map(KeyEntry::state).toList();
    }

    @Override
    public Object keyOf(String tuple) {
      return tuple;
    }

    @Override
    public int senderOf(String tuple) {
      return 0;
    }

    @Override
    public void apply(String tuple, KeyEntry<Long> entry) {
      entry.setState(entry.state() == null ? 1 : entry.state() + 1);
    }

    @Override
    public void onStored(String tuple) {
      acked++;
    }

    @Override
    public void onLost(String tuple) {
      lost++;
    }

    @Override
    public long expiryMillis() {
      return expiryMillis;
    }

    @Override
    public double cost(String tuple, long nanos) {
      return 1;
    }

    @Override
    public void reject(String tuple) {
      news.add("rejected");
    }

    @Override
    public void closeInterval(KeyEntry<Long> entry, long interval) {
      if (doubling) {
        entry.setState(2 * entry.state());
      }
    }

    @Override
    public double sizeOf(Long state) {
      return Long.BYTES;
    }

    @Override
    public byte[] serialize(Long state) {
      now += serialisingMillis;
      return ByteBuffer.allocate(stateBytes).putLong(state).array();
    }

    @Override
    public Long deserialize(byte[] bytes) {
      return ByteBuffer.wrap(bytes).getLong();
    }

    @Override
    public void onOutage(String cause) {
      news.add("outage: " + cause);
    }

    @Override
    public void onRecovered() {
      news.add("recovered");
    }

    @Override
    public void onFenced(String cause) {
      news.add(cause);
    }
  }
}
