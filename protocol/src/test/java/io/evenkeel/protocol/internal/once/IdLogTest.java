package io.evenkeel.protocol.internal.once;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.MemoryStoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredIds;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class IdLogTest {
  private static final Key KEY = Key.of("key");
  private static final TaskLease LEASE = new TaskLease("run", 0, 0, 1);

  private final MemoryStoreBackend store = new MemoryStoreBackend();

  @BeforeEach
  void claim() throws StoreException {
    store.claim(LEASE, 0);
  }

  @Test
  void throughRestartsAndMovesItFindsEveryIdWithinTheHorizonAndKeepsFewOthers()
      throws StoreException {
    SplittableRandom random = new SplittableRandom(1);
    int horizon = 3000;
    IdLog log = new IdLog();
    long clock = 0;
    for (int age = 0; age < 20_000; age++, clock++) {
      log.add(sighting(age), clock);
      if (random.nextInt(50) == 0) {
        log.forgetBefore(clock - horizon);
        assertThat(log.find(idOf(age - horizon - 30))).isEmpty();
      }
      if (random.nextInt(20) == 0) {
        write(log, clock);
      }
      if (random.nextInt(1500) == 0) {
        // The next task's clock says anything at all.
        long next = random.nextLong(-1_000_000, 1_000_000);
        log = random.nextBoolean() ? restarted(log, clock, next) : moved(log, clock, next);
        clock = next;
      }
      int earlier = age - random.nextInt(Math.min(age, horizon) + 1);
      assertThat(log.find(idOf(earlier)))
          .singleElement()
          .matches(found -> found.tree() == earlier && found.output()[0] == (byte) earlier);
    }
    assertThat(read().segments()).hasSizeBetween(horizon / 30, horizon / 15);
  }

  @Test
  void aCheckpointWritesNoMoreForAKeyWithManyIds() {
    IdLog log = new IdLog();
    IntStream.range(0, 100_000).forEach(number -> log.add(sighting(number), 0));
    log.takeChanges(0);
    log.add(sighting(-1), 0);

    StoredIds changes = log.takeChanges(0);

    assertThat(changes.head()).hasSizeLessThan(600);
    assertThat(changes.segments()).hasSizeLessThan(2);
  }

  @Test
  void sightingsOfOneIdComeOldestFirstFromAllSegments() {
    IdLog log = new IdLog();
    for (int occurrence = 0; occurrence < 500; occurrence++) {
      assertThat(log.find(7)).hasSize(occurrence);
      log.add(new Sighting(7, 1, occurrence, new byte[0]), 0);
    }

    assertThat(log.find(7)).extracting(Sighting::occurrence).isSorted();
  }

  @Test
  void aMissingSegmentIsRefused() {
    IdLog log = new IdLog();
    IntStream.range(0, 100).forEach(number -> log.add(sighting(number), 0));
    StoredIds all = log.takeChanges(0);

    assertThatThrownBy(
            () -> IdLog.restore(new StoredIds(all.head(), all.segments().subList(0, 1)), 0))
        .hasMessageContaining("segment 1 of its ids is missing");
  }

  private static long idOf(int number) {
    return TupleIds.with(0, number);
  }

  private static Sighting sighting(int number) {
    return new Sighting(idOf(number), number, 0, new byte[] {(byte) number});
  }

  private IdLog restarted(IdLog log, long before, long after) throws StoreException {
    write(log, before);
    return IdLog.restore(read(), after);
  }

  private static IdLog moved(IdLog log, long before, long after) {
    ByteSink out = new ByteSink();
    log.write(out, before);
    return IdLog.read(new ByteSource(out.toBytes()), after);
  }

  private void write(IdLog log, long millis) throws StoreException {
    store.write(LEASE, 0, List.of(new StoredKey(KEY, new byte[1], log.takeChanges(millis))));
  }

  private StoredIds read() {
    return store.read(List.of(), List.of(KEY)).get(0).ids();
  }
}
