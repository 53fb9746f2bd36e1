package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.codec.CacheSerializer;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.keyed.AnchoringCollector;
import io.evenkeel.bridge.internal.keyed.BoltRunner;
import io.evenkeel.bridge.internal.keyed.KeyTimer;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.Constants;
import org.apache.storm.topology.FailedException;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.ObjectReader;
import org.jspecify.annotations.Nullable;

/**
 * Runs an ordinary bolt as if each key or shard were a small task. Before a call it puts that one's
 * values into the keyed fields, and afterwards it reads them back.
 */
public final class FieldsRunner implements BoltRunner {
  static final String REMEDY =
      "Register a Kryo serializer for it, or keep it in a field that is not keyed";

  /** A key further behind than this, as after a long stop, skips the periods between. */
  private static final int MAX_CATCH_UP = 1024;

  private final IComponent bolt;

  /** The bolt's {@code execute}. To ask for its kind each time would search its interfaces. */
  private final Consumer<Tuple> execute;

  private final TaskSetup setup;
  private final AnchoringCollector emitter;
  private final KeyedFields fields;
  private final FirstValues first;
  private final FieldValuesFormat format;
  private final ExpiringMaps expiring;

  /** The keyed objects that began as a cache of Guava's or Caffeine's. */
  private final int[] caches;

  private final GrowthWatch growth;
  private final FieldsMerge merge;
  private final PartFlag partFlag;
  private final boolean sharded;

  /** 0 for a bolt that gets no ticks. */
  private final int tickSeconds;

  private final long periodMillis;

  /** Where the timer stands. A key that is behind it catches up before anything else. */
  private long timedMillis;

  private @Nullable FieldValues keyless;
  private boolean anyTicked;
  private boolean reportedSideEffect;

  /** The bolt is an {@link IRichBolt} or an {@link IBasicBolt}. */
  public FieldsRunner(IComponent bolt, TaskSetup setup) {
    this.bolt = bolt;
    this.setup = setup;
    this.emitter = new AnchoringCollector(setup.collector());
    this.fields = new KeyedFields(bolt.getClass(), requireNonNull(setup.options().keyedFields()));
    this.sharded = setup.options().shards() > 0;
    if (bolt instanceof IRichBolt rich) {
      rich.prepare(setup.conf(), setup.context(), setup.collector());
      this.execute = rich::execute;
    } else {
      IBasicBolt basic = (IBasicBolt) bolt;
      basic.prepare(setup.conf(), setup.context());
      this.execute = input -> callBasic(basic, input);
    }
    FieldValues prepared = fields.newValues();
    fields.save(bolt, prepared);
    this.expiring = new ExpiringMaps(fields, prepared);
    this.caches =
        IntStream.range(0, fields.objectCount()).filter(i -> isCache(prepared.get(i))).toArray();
    TaskObjectCodec codec = new TaskObjectCodec(bolt, fields, others -> newCodec(others, prepared));
    this.first = new FirstValues(fields, prepared, codec, sharded);
    this.format = new FieldValuesFormat(fields, first, codec, setup);
    this.merge = new FieldsMerge(fields, bolt, setup);
    this.partFlag = PartFlag.addTo(setup.context());
    this.growth = new GrowthWatch(bolt, fields, setup);
    this.tickSeconds =
        Math.max(0, ObjectReader.getInt(setup.conf().get(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS), 0));
    this.periodMillis = TimeUnit.SECONDS.toMillis(expiring.any() ? 1 : tickSeconds);
    this.timedMillis = periodMillis == 0 ? 0 : setup.clock().millis() / periodMillis * periodMillis;
    fields.load(first.copy(), bolt);
  }

  @Override
  public void execute(Tuple input, KeyEntry<Object> entry) {
    FieldValues values = (FieldValues) entry.state();
    if (values == null || values.timedMillis < timedMillis) {
      catchUp(entry);
      values = valuesOf(entry, timedMillis);
    }
    partFlag.set(entry.isPart());
    if (growth.watching()) {
      FieldValues watched = values;
      growth.around(KeyReader.shardHash(setup.keyOf().apply(input)), () -> call(input, watched));
    } else {
      call(input, values);
    }
    partFlag.set(false);
  }

  /** Ticks are for the whole key, so a part catches up on none. */
  @Override
  public void executeOnPart(Tuple input, KeyEntry<Object> part) {
    partFlag.set(true);
    call(input, valuesOf(part, timedMillis));
    partFlag.set(false);
  }

  @Override
  public void merge(KeyEntry<Object> whole, Object part) {
    catchUp(whole);
    merge.addTo(valuesOf(whole, timedMillis), (FieldValues) part);
    whole.touch();
  }

  /** It belongs to no key, so the bolt finds the first values in its keyed fields. */
  @Override
  public void onSideInput(Tuple input) {
    FieldValues values = keyless == null ? first.copy() : keyless;
    call(input, values);
    keyless = first.match(values) ? values : null;
    if (keyless == null && !reportedSideEffect) {
      reportedSideEffect = true;
      setup
          .collector()
          .reportError(
              new IllegalStateException(
                  "'%s' changed a keyed field for a tuple from '%s'. An allGrouping input belongs to no key or shard, so the change is dropped. Keep what it brings in a field that is not keyed"
                      .formatted(setup.operator(), input.getSourceComponent())));
    }
  }

  @Override
  public Optional<KeyTimer> timer() {
    return periodMillis == 0 ? Optional.empty() : Optional.of(new Ticks());
  }

  @Override
  public void closeInterval(KeyEntry<Object> entry, long interval) {
    if (!sharded && caches.length > 0) {
      expireCaches(entry);
    }
    forgetIfFirst(entry);
  }

  /** A shard goes on getting ticks, and so keeps its place in time. */
  @Override
  public void expire(KeyEntry<Object> entry) {
    FieldValues values = (FieldValues) requireNonNull(entry.state());
    if (!sharded || periodMillis == 0) {
      entry.setState(null);
    } else if (values.changed) {
      entry.setState(null);
      valuesOf(entry, values.timedMillis);
    }
  }

  @Override
  public void inspect(Object state) {
    format.tryOut((FieldValues) state, null);
  }

  @Override
  public double sizeOf(Object state) {
    return (double) format.measure((FieldValues) state, null);
  }

  @Override
  public byte[] serialize(Object state) {
    return format.encode((FieldValues) state, null);
  }

  @Override
  public Object deserialize(byte[] bytes) {
    return format.decode(bytes).values();
  }

  @Override
  public void cleanup(Iterable<KeyEntry<Object>> entries) {
    List<FieldValues> all = new ArrayList<>();
    entries.forEach(entry -> all.add((FieldValues) entry.state()));
    new FieldsCleanup(fields, first)
        .run(
            all,
            values -> {
              fields.load(values, bolt);
              if (bolt instanceof IRichBolt rich) {
                rich.cleanup();
              } else {
                ((IBasicBolt) bolt).cleanup();
              }
            });
  }

  private KryoCodec<@Nullable Object[]> newCodec(Object[] taskObjects, FieldValues prepared) {
    KryoCodec<@Nullable Object[]> codec =
        setup.codecWithTuples(
            bolt,
            Stream.concat(Stream.of(emitter, setup.conf()), Stream.of(taskObjects)).toArray());
    expiring.teach(codec);
    try {
      return codec.withLambdasOf(fields.toArray(prepared));
    } catch (RuntimeException e) {
      throw new IllegalStateException(
          "The keyed fields %s of '%s' cannot be copied for each key (%s). %s"
              .formatted(setup.options().keyedFields(), setup.operator(), e.getMessage(), REMEDY),
          e);
    }
  }

  private FieldValues valuesOf(KeyEntry<Object> entry, long sinceMillis) {
    if (entry.state() instanceof FieldValues values) {
      return values;
    }
    FieldValues values = first.copy();
    values.timedMillis = sinceMillis;
    entry.setState(values);
    return values;
  }

  private void call(Tuple input, FieldValues values) {
    fields.load(values, bolt);
    execute.accept(input);
    fields.save(bolt, values);
  }

  private void callBasic(IBasicBolt basic, Tuple input) {
    emitter.setContext(input);
    try {
      basic.execute(input, emitter);
      setup.collector().ack(input);
    } catch (FailedException e) {
      emitter.fail(input, e);
    }
  }

  /** Gives a key the ticks that it has not had, here or on another task. */
  @Override
  public void catchUp(KeyEntry<Object> entry) {
    while (entry.state() instanceof FieldValues values && values.timedMillis < timedMillis) {
      long from = Math.max(values.timedMillis, timedMillis - MAX_CATCH_UP * periodMillis);
      long to = (from / periodMillis + 1) * periodMillis;
      if (!forgetIfFirst(entry)) {
        values.timedMillis = to;
        entry.touch();
        if (expiring.any()) {
          fields.load(values, bolt);
          expiring.rotate(values, from, to);
          fields.save(bolt, values);
        }
        if (ticksBetween(from, to)) {
          anyTicked = true;
          call(tick(), values);
        }
      }
    }
  }

  /** A cache expires entries as it is used, and an idle key's own copy never is. */
  private void expireCaches(KeyEntry<Object> entry) {
    FieldValues values = (FieldValues) requireNonNull(entry.state());
    // A removal listener may use the bolt's fields.
    fields.load(values, bolt);
    boolean expired = false;
    for (int index : caches) {
      Object cache = values.get(index);
      expired |= cache != null && isCache(cache) && CacheSerializer.expire(cache);
    }
    if (expired) {
      fields.save(bolt, values);
      entry.touch();
    }
  }

  private static boolean isCache(@Nullable Object value) {
    return value != null && CacheSerializer.handles(value.getClass());
  }

  private boolean ticksBetween(long fromMillis, long toMillis) {
    long length = TimeUnit.SECONDS.toMillis(tickSeconds);
    return length > 0 && toMillis / length > fromMillis / length;
  }

  private Tuple tick() {
    return new TupleImpl(
        setup.context(),
        new Values(tickSeconds),
        Constants.SYSTEM_COMPONENT_ID,
        (int) Constants.SYSTEM_TASK_ID,
        Constants.SYSTEM_TICK_STREAM_ID);
  }

  /** Shards are few and may be large, so comparing them would cost more than it saves. */
  private boolean forgetIfFirst(KeyEntry<Object> entry) {
    if (!sharded && entry.state() instanceof FieldValues values && values.changed) {
      values.changed = false;
      if (first.match(values)) {
        entry.setState(null);
      }
    }
    return entry.state() == null;
  }

  private final class Ticks implements KeyTimer {
    private long previousMillis;

    @Override
    public long periodMillis() {
      return periodMillis;
    }

    @Override
    public void beginPass(long millis) {
      previousMillis = timedMillis;
      timedMillis = Math.max(timedMillis, millis);
      anyTicked = false;
    }

    /** A shard gets ticks before its first tuple, as a task would. */
    @Override
    public void visit(KeyEntry<Object> entry) {
      if (sharded) {
        valuesOf(entry, previousMillis);
      }
      catchUp(entry);
    }

    /** A task without keys gets the tick itself, as it may have a buffer to flush. */
    @Override
    public void endPass() {
      if (!sharded && !anyTicked && ticksBetween(previousMillis, timedMillis)) {
        call(tick(), first.copy());
      }
    }
  }
}
