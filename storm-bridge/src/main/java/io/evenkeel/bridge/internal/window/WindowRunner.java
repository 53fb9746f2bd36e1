package io.evenkeel.bridge.internal.window;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.fields.KeyedFields;
import io.evenkeel.bridge.internal.fields.ShardFields;
import io.evenkeel.bridge.internal.keyed.BoltRunner;
import io.evenkeel.bridge.internal.keyed.KeyTimer;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.keyed.TaskQueues;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.protocol.internal.bytes.ByteBuffers;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.storm.Config;
import org.apache.storm.topology.IStatefulWindowedBolt;
import org.apache.storm.topology.IWindowedBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.windowing.TimestampExtractor;
import org.apache.storm.windowing.TupleWindow;
import org.apache.storm.windowing.TupleWindowImpl;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a windowed bolt as if each shard were a task, with a window of its own.
 *
 * <p>A store gets the keyed fields, but not the window or its time. Those tuples are unacked, so
 * the spout replays them after a crash, and they must then be neither doubled nor late. A tuple
 * that has left the window is acked once the fields that it went into are stored.
 */
public final class WindowRunner implements BoltRunner {
  private static final Logger LOG = LoggerFactory.getLogger(WindowRunner.class);

  /**
   * Shards differ in when their windows end, so the timer looks ten times a slide, within these.
   */
  private static final long MIN_PERIOD_MILLIS = 10;

  private static final long MAX_PERIOD_MILLIS = 200;

  private final IWindowedBolt bolt;
  private final TimeSource clock;
  private final WindowSpec spec;
  private final WindowCollector collector;
  private final ShardFields<WindowShard> fields;

  /** Null in processing time. */
  private final @Nullable Watermarks watermarks;

  /** Whether there is a store, and something to keep in it. */
  private final boolean storing;

  /** With a store, the tuples that have left a window in the current call. */
  private final List<Tuple> leaving = new ArrayList<>();

  private boolean fieldsChanged;
  private @Nullable TaskQueues queues;

  /** In processing time, when the task began to serve; 0 until it has. */
  private long startMillis;

  private double lastCharge;
  private boolean closedAny;

  /**
   * Checks the bolt now, and answers what starts it on a task.
   *
   * @throws IllegalArgumentException if it cannot run; the message goes on from the bolt's name
   */
  public static BoltRunner.Factory factory(IWindowedBolt bolt, StateOptions options) {
    if (bolt instanceof IStatefulWindowedBolt) {
      throw new IllegalArgumentException(
          "is a stateful windowed bolt, whose state Storm checkpoints for each task. Make it a BaseWindowedBolt with keyedFields");
    } else if (options.shards() == 0) {
      throw new IllegalArgumentException(
          "is a windowed bolt, so it needs Balancing.shards: each shard gets a window of its own");

    } else if (options.window() > 0) {
      throw new IllegalArgumentException(
          "has Storm's windows, so it cannot also have Balancing.window, which is for a KeyedBolt");
    }
    var unused =
        new KeyedFields(
            bolt.getClass(), Objects.requireNonNullElse(options.keyedFields(), List.of()));
    return setup -> new WindowRunner(bolt, setup);
  }

  private WindowRunner(IWindowedBolt bolt, TaskSetup setup) {
    TimestampExtractor extractor = bolt.getTimestampExtractor();
    this.bolt = bolt;
    this.clock = setup.clock();
    this.spec = WindowSpec.of(setup.conf(), extractor != null);
    spec.checkAgainst(setup.conf());
    warnOfStall(spec, setup);
    this.watermarks =
        extractor == null
            ? null
            : new Watermarks(
                extractor, spec.lagMillis(), setup.context().getThisSources().keySet());
    this.collector = new WindowCollector(setup.collector());
    bolt.prepare(setup.conf(), setup.context(), collector);
    this.fields =
        new ShardFields<>(
            bolt,
            new TaskSetup(
                setup.conf(), setup.context(), collector, setup.options(), setup.keyOf(), clock));
    this.storing = setup.options().database() != null && fields.any();
  }

  @Override
  public void watch(TaskQueues task) {
    queues = task;
  }

  @Override
  public void onArrival(Tuple input) {
    if (watermarks != null) {
      watermarks.onArrival(input);
    }
  }

  @Override
  public void execute(Tuple input, KeyEntry<Object> entry) {
    ShardFields.State<WindowShard> state = stateOf(entry);
    WindowShard shard = state.companion();
    lastCharge = shard.chargeTuple();
    if (watermarks == null) {
      shard.window.addNow(input, clock.millis(), spec, new Calls(state, entry));
    } else if (!shard.window.addUnlessLate(input, watermarks.onExecuting(input, shard))) {
      onLate(input, shard);
    }
  }

  @Override
  public void onSideInput(Tuple input) {
    throw new IllegalStateException("a windowed bolt has no side inputs, but got " + input);
  }

  @Override
  public Optional<KeyTimer> timer() {
    boolean needsNoTime = !spec.eventTime() && spec.length().counted() && spec.slide().counted();
    return needsNoTime ? Optional.empty() : Optional.of(new Passes());
  }

  /** Tuples leave by the window's own rules, and until they have, the fields may depend on them. */
  @Override
  public void expire(KeyEntry<Object> entry) {
    ShardFields.State<WindowShard> state = stateOf(entry);
    if (state.companion().window.isEmpty() && fields.reset(state)) {
      entry.touch();
    }
  }

  @Override
  public void inspect(Object state) {
    fields.tryOut(cast(state));
  }

  @Override
  public double cost(Tuple input, long nanos) {
    return (double) nanos + lastCharge;
  }

  @Override
  public double sizeOf(Object state) {
    return (double) fields.measure(cast(state));
  }

  @Override
  public boolean storesPart() {
    return true;
  }

  @Override
  public boolean takeChange(Consumer<Tuple> waiting) {
    boolean changed = storing && (fieldsChanged || !leaving.isEmpty());
    leaving.forEach(waiting);
    leaving.clear();
    fieldsChanged = false;
    return changed;
  }

  /**
   * A bolt that adds new tuples to a sum and takes expired ones off must hear of those it loses.
   */
  @Override
  public byte[] serialize(Object state) {
    WindowShard shard = cast(state).companion();
    return fields.encode(cast(state), shard.readsExpired ? shard.window.seen() : null);
  }

  @Override
  @SuppressWarnings("unchecked")
  public Object deserialize(byte[] bytes) {
    return fields.decode(
        bytes,
        seen -> {
          WindowShard shard = newShard();
          if (seen != null) {
            shard.readsExpired = true;
            shard.window.onRestored((List<Tuple>) seen);
          }
          return shard;
        });
  }

  @Override
  public ByteBuffer serializeToMove(Object state) {
    WindowShard shard = cast(state).companion();
    Supplier<byte[]> encode = () -> fields.encode(cast(state), shard);
    return ByteBuffer.wrap(
        watermarks == null ? encode.get() : watermarks.copyToMove(shard, encode));
  }

  @Override
  public Object deserializeMoved(ByteBuffer bytes) {
    ShardFields.State<WindowShard> state =
        fields.decode(ByteBuffers.copyOf(bytes), shard -> (WindowShard) requireNonNull(shard));
    state.companion().fence = null;
    return state;
  }

  @Override
  public void cleanup(Iterable<KeyEntry<Object>> entries) {
    List<ShardFields.State<WindowShard>> states = new ArrayList<>();
    entries.forEach(entry -> states.add(stateOf(entry)));
    fields.cleanup(states, bolt::cleanup);
  }

  private void onLate(Tuple input, WindowShard shard) {
    if (spec.lateStream() == null) {
      LOG.info(
          "Dropped a late tuple, as the watermark is at {}: {}", shard.window.reached(), input);
    } else {
      collector.emit(spec.lateStream(), input, new Values(input));
    }
    collector.ack(input);
  }

  private ShardFields.State<WindowShard> stateOf(KeyEntry<Object> entry) {
    Object state = entry.state();
    if (state == null) {
      state = fields.create(newShard());
      entry.setState(state);
    }
    return cast(state);
  }

  private WindowShard newShard() {
    return watermarks == null
        ? new WindowShard(new ShardWindow<>(start(), spec), 0)
        : new WindowShard(new ShardWindow<>(), watermarks.streamCount());
  }

  /** As in Storm, the first window is a whole one, so what comes at the start stays together. */
  private long start() {
    if (startMillis == 0) {
      startMillis = clock.millis();
    }
    return startMillis;
  }

  @SuppressWarnings("unchecked")
  private static ShardFields.State<WindowShard> cast(Object state) {
    return (ShardFields.State<WindowShard>) state;
  }

  private static void warnOfStall(WindowSpec spec, TaskSetup setup) {
    long needed = spec.countedTuples() * setup.options().shards();
    if (setup.context().getThisTaskIndex() == 0
        && setup.conf().get(Config.TOPOLOGY_MAX_SPOUT_PENDING) instanceof Number allowed
        && needed > allowed.longValue()) {
      LOG.warn(
          "The count windows of the {} shards of '{}' may hold {} unacked tuples, but {} is {}. Unless there are enough spout tasks, they stall until tuples time out",
          setup.options().shards(),
          setup.operator(),
          needed,
          Config.TOPOLOGY_MAX_SPOUT_PENDING,
          allowed);
    }
  }

  /** Passes one shard's windows to the bolt. */
  private final class Calls implements WindowListener<Tuple> {
    private final ShardFields.State<WindowShard> state;
    private final KeyEntry<Object> entry;

    Calls(ShardFields.State<WindowShard> state, KeyEntry<Object> entry) {
      this.state = state;
      this.entry = entry;
    }

    @Override
    public void onWindow(
        List<Tuple> tuples, List<Tuple> added, List<Tuple> expired, long endMillis) {
      Long start = spec.length().counted() ? null : endMillis - spec.length().size();
      closedAny = true;
      entry.touch();
      collector.anchorTo(tuples);
      fieldsChanged = true;
      TupleWindow window =
          new TupleWindowImpl(tuples, added, expired, start, endMillis) {
            @Override
            public List<Tuple> getExpired() {
              state.companion().readsExpired = true;
              return super.getExpired();
            }
          };
      fields.call(entry.hash, state, () -> bolt.execute(window));
      collector.anchorTo(null);
    }

    @Override
    public void onExpired(Tuple tuple) {
      entry.touch();
      if (storing) {
        leaving.add(tuple);
      } else {
        collector.ack(tuple);
      }
    }
  }

  /** Moves each shard on, by a watermark or by the clock. */
  private final class Passes implements KeyTimer {
    private Watermarks.@Nullable Pass pass;

    @Override
    public long periodMillis() {
      int span = spec.slide().counted() ? spec.length().size() : spec.slide().size();
      return spec.eventTime()
          ? spec.watermarkMillis()
          : Math.max(MIN_PERIOD_MILLIS, Math.min(span / 10, MAX_PERIOD_MILLIS));
    }

    @Override
    public void beginPass(long millis) {
      pass = watermarks == null ? null : watermarks.begin(millis, requireNonNull(queues));
    }

    @Override
    public void visit(KeyEntry<Object> entry) {
      ShardFields.State<WindowShard> state = stateOf(entry);
      WindowShard shard = state.companion();
      // More tuples may come in the current millisecond.
      long millis = pass == null ? clock.millis() - 1 : pass.watermarkOf(entry.key, shard);
      if (pass != null && millis > shard.window.reached()) {
        entry.touch();
      }
      long begun = clock.nanos();
      closedAny = false;
      shard.window.advance(millis, spec, new Calls(state, entry));
      if (closedAny) {
        shard.onTimerWork(clock.nanos() - begun);
      }
    }

    @Override
    public void endPass() {
      pass = null;
    }
  }
}
