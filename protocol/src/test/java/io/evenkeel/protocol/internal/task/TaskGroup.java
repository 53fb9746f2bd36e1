package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * An operator's tasks, with two senders, on a clock and a network that move only when a test says
 * so. A key's state is its count.
 */
final class TaskGroup implements TimeSource {
  static final int SENDERS = 2;
  static final int QUEUE_SIZE = 128;
  static final int HELD_LIMIT = 600;

  /** What tasks have told the coordinator. */
  final List<ToCoordinator> said = new ArrayList<>();

  /** What is on its way between tasks. */
  final Queue<PeerMessage<Word>> network = new ArrayDeque<>();

  /** All that was ever on the network. */
  final List<PeerMessage<Word>> sent = new ArrayList<>();

  final List<Word> applied = new ArrayList<>();
  final List<Word> rejected = new ArrayList<>();

  /** Those applied to a helper's part and then acked, and those whose bolt was told of a part. */
  final List<Word> merged = new ArrayList<>();

  final List<Word> toldOfPart = new ArrayList<>();
  final List<String> closed = new ArrayList<>();
  int stateBytes = Long.BYTES;
  int serialized;
  long millisPerTuple;
  long microsPerTuple;
  private long extraNanos;
  long wallClockOffset;
  Runnable onSerialize = () -> {};
  Runnable onDeserialize = () -> {};

  private final OperatorSpec spec;
  private final List<TaskMachine<Word, Long>> tasks = new ArrayList<>();
  private long now;
  private int words;

  /** A tuple. Its number is its place among all that the test has made. */
  record Word(String key, int sender, int number) {}

  TaskGroup(int size) {
    MigrationLimits limits = new MigrationLimits(10_000, 1 << 20, 1, HELD_LIMIT);
    spec =
        new OperatorSpec(
            new OperatorId("t", "o", "r"), size, SENDERS, OperatorSettings.DEFAULTS.with(limits));
    IntStream.range(0, size).forEach(number -> tasks.add(newTask(number)));
    tellAll(new Instruction.Settle(Routing.initial(size)));
  }

  TaskMachine<Word, Long> task(int number) {
    return tasks.get(number);
  }

  /** As when Storm replaces the task's worker. */
  void restart(int number) {
    tasks.set(number, newTask(number));
  }

  /** Hands a task a tuple, which it applies at once if it can. */
  Word send(int task, String key, int sender) {
    Word word = new Word(key, sender, words++);
    task(task).onTuple(word, true);
    return word;
  }

  /** Hands a task a tuple for its backlog. */
  Word enqueue(int task, String key, int sender) {
    Word word = new Word(key, sender, words++);
    task(task).onTuple(word, false);
    return word;
  }

  /** The first migration from this routing, of keys that all go from one task to one other. */
  static Instruction.Begin moving(Routing before, List<String> keys, int from, int to) {
    Batch batch =
        new Batch(
            new Attempt(before.epoch(), before.epoch() + 1),
            keys.stream().map(key -> new KeyMove(Key.of(key), from, to)).toList(),
            List.of());
    return new Instruction.Begin(batch, before.after(batch));
  }

  /** The next batch from this routing, which splits a key over these tasks, or joins it. */
  static Instruction.Begin splitting(Routing before, String key, Integer... tasks) {
    Batch batch =
        new Batch(new Attempt(before.epoch(), before.epoch() + 1), List.of(), List.of())
            .splitting(List.of(Split.even(Key.of(key), List.of(tasks))), before);
    return new Instruction.Begin(batch, before.after(batch));
  }

  /** Runs a batch to its end, and answers its routing. */
  Routing complete(Instruction.Begin begin) {
    copy(begin);
    pause(begin);
    commit(begin);
    begin.tasks().forEach(task -> markAll(task, begin.batch().attempt().number()));
    deliver();
    return begin.next();
  }

  void copy(Instruction.Begin begin) {
    tellAll(begin);
    deliver();
  }

  void pause(Instruction.Begin begin) {
    tellAll(new Instruction.Pause(begin));
    deliver();
  }

  void commit(Instruction.Begin begin) {
    tellAll(new Instruction.Settle(begin.next(), begin.batch().attempt().number()));
  }

  void tellAll(Instruction instruction) {
    tasks.forEach(task -> task.onInstruction(instruction));
  }

  void markAll(int task, long attempt) {
    IntStream.range(0, SENDERS)
        .forEach(sender -> task(task).onMarker(new SwitchMarker(attempt, sender)));
  }

  /** Delivers messages, and their answers, until there are none. */
  void deliver() {
    deliverLosing(message -> false);
  }

  void deliverLosing(Predicate<PeerMessage<Word>> lost) {
    for (PeerMessage<Word> message = network.poll(); message != null; message = network.poll()) {
      if (!lost.test(message)) {
        task(message.route().to()).onPeerMessage(message);
      }
    }
  }

  /** Delivers all messages, and applies all tuples that can be. */
  void work() {
    deliver();
    for (TaskMachine<Word, Long> task : tasks) {
      while (task.canApply()) {
        task.applyNext();
      }
    }
  }

  /** Lets time pass, in which nothing is delivered. */
  void pass(long millis) {
    for (long end = now + millis; now < end; ) {
      now += Math.min(50, end - now);
      for (TaskMachine<Word, Long> task : tasks) {
        if (task.delayNanos(true) <= 0) {
          task.onTime(true);
        }
      }
    }
  }

  /** Time passes in which no task is called, as in a collection. */
  void standStill(long millis) {
    now += millis;
  }

  List<Long> countsAt(int task) {
    return task(task).entries().map(KeyEntry::state).toList();
  }

  <M extends ToCoordinator> List<M> said(Class<M> type) {
    return said.stream().filter(type::isInstance).map(type::cast).toList();
  }

  /** The packets that were ever sent. */
  List<PeerMessage.Packet<Word>> packets() {
    return sent.stream()
        .filter(PeerMessage.Packet.class::isInstance)
        .map(message -> (PeerMessage.Packet<Word>) message)
        .toList();
  }

  /** Some keys whose home is this task. */
  List<String> keysOf(int task, int count) {
    Routing routing = Routing.initial(tasks.size());
    return IntStream.iterate(0, i -> i + 1)
        .mapToObj(i -> "word" + i)
        .filter(key -> routing.taskOf(Key.of(key)) == task)
        .limit(count)
        .toList();
  }

  @Override
  public long millis() {
    return now + wallClockOffset;
  }

  @Override
  public long nanos() {
    return now * 1_000_000 + extraNanos;
  }

  private TaskMachine<Word, Long> newTask(int number) {
    return new TaskMachine<>(
        number,
        spec,
        new Counting(),
        new TaskEnvironment<>(
            this,
            said::add,
            message -> {
              network.add(message);
              sent.add(message);
            },
            Runnable::run,
            () -> 0,
            QUEUE_SIZE),
        null);
  }

  private final class Counting implements KeyedLogic<Word, Long> {
    @Override
    public Object keyOf(Word tuple) {
      return tuple.key();
    }

    @Override
    public int senderOf(Word tuple) {
      return tuple.sender();
    }

    @Override
    public void apply(Word tuple, KeyEntry<Long> entry) {
      applied.add(tuple);
      if (entry.isPart()) {
        toldOfPart.add(tuple);
      }
      now += millisPerTuple;
      extraNanos += microsPerTuple * 1000;
      entry.setState(entry.state() == null ? 1 : entry.state() + 1);
    }

    @Override
    public void applyToPart(Word tuple, KeyEntry<Long> part) {
      apply(tuple, part);
    }

    @Override
    public void merge(KeyEntry<Long> whole, Long part) {
      whole.setState(whole.state() == null ? part : whole.state() + part);
    }

    @Override
    public void onStored(Word tuple) {
      merged.add(tuple);
    }

    @Override
    public double cost(Word tuple, long nanos) {
      return 1;
    }

    @Override
    public void reject(Word tuple) {
      rejected.add(tuple);
    }

    @Override
    public void closeInterval(KeyEntry<Long> entry, long interval) {
      closed.add("interval " + interval + " closed at count " + entry.state());
    }

    @Override
    public double sizeOf(Long state) {
      return stateBytes;
    }

    @Override
    public byte[] serialize(Long state) {
      serialized++;
      onSerialize.run();
      return ByteBuffer.allocate(stateBytes).putLong(stateBytes - Long.BYTES, state).array();
    }

    @Override
    public Long deserialize(byte[] bytes) {
      onDeserialize.run();
      return ByteBuffer.wrap(bytes).getLong(bytes.length - Long.BYTES);
    }
  }
}
