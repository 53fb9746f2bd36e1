package io.evenkeel.sim.internal.engine;

import akka.dispatch.Futures;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.controller.internal.journal.JournalSerializer;
import java.io.NotSerializableException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import scala.concurrent.Future;
import scala.concurrent.Promise;

/**
 * The journal's and the snapshots' tables. Like the real ones, they refuse a sequence number that
 * is taken, and do not notice a gap.
 */
public final class SimJournal {
  private static final int MAX_LATENCY_MILLIS = 8;

  private final VirtualClock clock;
  private final SplittableRandom random;
  private final Observer observer;
  private final Map<String, Tables> tables = new TreeMap<>();
  private final Set<Promise<?>> unanswered = new LinkedHashSet<>();
  private final List<Trouble> troubles = new ArrayList<>();
  private boolean closed;

  /** Sees what happens to the journal of the operator with this address. */
  public interface Observer {
    void onWriting(String address, JournalEvent event);

    void onStored(String address, JournalEvent event);

    void onCollision(String address);

    void onSnapshotRead();
  }

  /**
   * What becomes of a request.
   *
   * @param executed whether it takes effect
   * @param succeeds whether the caller hears that it did
   * @param lateMillis how much later than usual it takes effect
   */
  public record Fate(boolean executed, boolean succeeds, long lateMillis) {
    private static final Fate USUAL = new Fate(true, true, 0);
  }

  /** A fault that may strike a request. */
  public interface Trouble {
    Optional<Fate> strike(boolean write);
  }

  /** Any failure that the database reports. */
  public static final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    Failure(String message) {
      super(message, null, false, false);
    }
  }

  /** An event or a snapshot, as the real serializer stores it. */
  @SuppressWarnings("ArrayRecordComponent")
  record Row(long sequence, String writer, String manifest, byte[] bytes) {
    private static final JournalSerializer SERIALIZER = new JournalSerializer();

    static Row of(long sequence, String writer, Object stored) {
      return new Row(sequence, writer, SERIALIZER.manifest(stored), SERIALIZER.toBinary(stored));
    }

    Object read() {
      try {
        return SERIALIZER.fromBinary(bytes, manifest);
      } catch (NotSerializableException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** One coordinator's rows. */
  static final class Tables {
    final NavigableMap<Long, Row> events = new TreeMap<>();
    final NavigableMap<Long, Row> snapshots = new TreeMap<>();

    /** The rows of each write, in the order that they were made. */
    private final Deque<List<Row>> writes = new ArrayDeque<>();
  }

  public SimJournal(VirtualClock clock, SplittableRandom random, Observer observer) {
    this.clock = clock;
    this.random = random;
    this.observer = observer;
  }

  public void add(Trouble trouble) {
    troubles.add(trouble);
  }

  public void loseAll() {
    tables.clear();
  }

  /** Undoes each journal's last writes, as a failover to a replica that lags would. */
  public void rollBack(int writes) {
    for (Tables one : tables.values()) {
      for (int undone = 0; undone < writes && !one.writes.isEmpty(); undone++) {
        for (Row row : one.writes.removeLast()) {
          one.events.remove(row.sequence());
          one.snapshots.remove(row.sequence());
        }
      }
    }
  }

  /**
   * Answers what is still open, since Akka's journal would keep the next run's answers behind it.
   */
  public void close() {
    closed = true;
    List.copyOf(unanswered).forEach(promise -> promise.tryFailure(new Failure("the run is over")));
  }

  /** Stores all the rows or none, and then gives the answer. */
  <T> Future<T> append(String persistenceId, List<Row> rows, T answer) {
    String address = persistenceId.substring(persistenceId.indexOf('|') + 1);
    List<JournalEvent> events = rows.stream().map(row -> (JournalEvent) row.read()).toList();
    events.forEach(event -> observer.onWriting(address, event));
    return request(
        persistenceId,
        true,
        one -> {
          if (rows.stream().anyMatch(row -> one.events.containsKey(row.sequence()))) {
            observer.onCollision(address);
            throw new Failure("the sequence number is taken");
          }
          rows.forEach(row -> one.events.put(row.sequence(), row));
          one.writes.add(rows);
          events.forEach(event -> observer.onStored(address, event));
          return answer;
        });
  }

  /** Any other request. */
  <T> Future<T> query(String persistenceId, Function<Tables, @Nullable T> work) {
    return request(persistenceId, false, work);
  }

  Observer observer() {
    return observer;
  }

  private <T> Future<T> request(
      String persistenceId, boolean write, Function<Tables, @Nullable T> work) {
    if (closed) {
      return Futures.failed(new Failure("the run is over"));
    }
    Promise<T> promise = Futures.promise();
    unanswered.add(promise);
    Fate fate = fateOf(write);
    if (!fate.succeeds()) {
      answer(promise, () -> promise.tryFailure(new Failure("the database failed")));
    }
    if (fate.executed()) {
      clock.after(
          latency() + fate.lateMillis(),
          () -> {
            try {
              T result = work.apply(tables.computeIfAbsent(persistenceId, id -> new Tables()));
              if (fate.succeeds()) {
                answer(promise, () -> promise.trySuccess(result));
              }
            } catch (Failure e) {
              answer(promise, () -> promise.tryFailure(e));
            }
          });
    }
    return promise.future();
  }

  private Fate fateOf(boolean write) {
    for (Trouble trouble : troubles) {
      Optional<Fate> fate = trouble.strike(write);
      if (fate.isPresent()) {
        return fate.get();
      }
    }
    return Fate.USUAL;
  }

  private void answer(Promise<?> promise, Runnable completion) {
    clock.after(
        latency(),
        () -> {
          unanswered.remove(promise);
          completion.run();
        });
  }

  private long latency() {
    return 1L + random.nextInt(MAX_LATENCY_MILLIS);
  }
}
