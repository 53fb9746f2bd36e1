package io.evenkeel.bridge.internal.testkit;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.builder.BoltKinds;
import io.evenkeel.bridge.internal.keyed.BoltRunner;
import io.evenkeel.bridge.internal.keyed.KeyTimer;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.keyed.TaskQueues;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * A bolt on the runners that a worker uses. If keys move, each one's state goes through its codec
 * to the next task whenever it has changed.
 */
final class BridgedTasks implements CheckTasks, TimeSource, TaskQueues {
  private final CheckTopology topology;
  private final long intervalMillis;
  private final boolean moving;
  private final boolean sharded;
  private final List<BoltRunner> runners = new ArrayList<>();
  private final List<KeyTimer> timers = new ArrayList<>();
  private final Map<Key, Placed> keys = new LinkedHashMap<>();
  private long nowMillis = START_MILLIS;

  private static final class Placed {
    final KeyEntry<Object> entry;
    int task;

    Placed(Key key, int task) {
      this.entry = new KeyEntry<>(key.value(), key.hash(), 0);
      this.task = task;
    }
  }

  BridgedTasks(
      CheckTopology topology,
      IOutputCollector out,
      StateOptions options,
      long intervalMillis,
      boolean moving) {
    this.topology = topology;
    this.intervalMillis = intervalMillis;
    this.moving = moving;
    this.sharded = options.shards() > 0;
    for (int task = 0; task < topology.bolts.size(); task++) {
      BoltRunner runner =
          BoltKinds.runnerFor(topology.bolts.get(task), options)
              .start(
                  new TaskSetup(
                      topology.conf,
                      topology.contexts.get(task),
                      new OutputCollector(out),
                      options,
                      tuple ->
                          requireNonNull(topology.keysOf(tuple)).groupingKeyOf(tuple.getValues()),
                      this));
      runner.watch(this);
      runner.timer().ifPresent(timers::add);
      runners.add(runner);
    }
    LongStream.range(0, options.shards()).forEach(this::place);
    runTimers();
  }

  @Override
  public void send(Tuple input) {
    KeyReader reader = topology.keysOf(input);
    if (reader == null) {
      runners.forEach(runner -> runner.onSideInput(input));
      return;
    }
    // All tasks share one event time, or the same tuple could be late in one run and not in the
    // other.
    runners.forEach(runner -> runner.onArrival(input));
    Placed key = place(reader.keyOf(input.getValues()));
    runners.get(key.task).execute(input, key.entry);
    key.entry.touch();
    moveIfChanged(key);
  }

  @Override
  public void elapse(long millis) {
    long period = timers.isEmpty() ? intervalMillis : timers.get(0).periodMillis();
    long end = nowMillis + millis;
    while (nowMillis < end) {
      nowMillis =
          Math.min(
              end,
              Math.min(
                  CheckTasks.nextMultiple(nowMillis, period),
                  CheckTasks.nextMultiple(nowMillis, intervalMillis)));
      if (nowMillis % intervalMillis == 0) {
        keys.values().stream()
            .filter(key -> key.entry.state() != null)
            .forEach(
                key ->
                    runners.get(key.task).closeInterval(key.entry, nowMillis / intervalMillis - 1));
      }
      if (nowMillis % period == 0) {
        runTimers();
      }
      keys.values().forEach(this::moveIfChanged);
    }
  }

  @Override
  public void cleanup() {
    for (int task = 0; task < runners.size(); task++) {
      runners
          .get(task)
          .cleanup(entriesOf(task).stream().filter(entry -> entry.state() != null).toList());
    }
  }

  @Override
  public long millis() {
    return nowMillis;
  }

  @Override
  public long nanos() {
    return TimeUnit.MILLISECONDS.toNanos(nowMillis);
  }

  /** No tuple waits, since each is executed before the next is sent. */
  @Override
  public void forEachWaiting(BiConsumer<@Nullable Object, Tuple> viewer) {}

  @Override
  public int queued() {
    return 0;
  }

  @Override
  public boolean awaitsForwarded() {
    return false;
  }

  @Override
  public long outcomes() {
    return 0;
  }

  private void runTimers() {
    timers.forEach(timer -> timer.beginPass(nowMillis - nowMillis % timer.periodMillis()));
    for (Placed key : keys.values()) {
      if (!timers.isEmpty() && (sharded || key.entry.state() != null)) {
        timers.get(key.task).visit(key.entry);
      }
    }
    timers.forEach(KeyTimer::endPass);
  }

  private List<KeyEntry<Object>> entriesOf(int task) {
    return keys.values().stream().filter(key -> key.task == task).map(key -> key.entry).toList();
  }

  private Placed place(@Nullable Object value) {
    int task = keys.size() % runners.size();
    return keys.computeIfAbsent(Key.of(value), key -> new Placed(key, task));
  }

  private void moveIfChanged(Placed key) {
    if (moving && key.entry.changed()) {
      BoltRunner loser = runners.get(key.task);
      key.task = (key.task + 1) % runners.size();
      Object state = key.entry.state();
      key.entry.setState(
          state == null
              ? null
              : runners.get(key.task).deserializeMoved(loser.serializeToMove(state)));
      key.entry.setChanged(false);
    }
  }
}
