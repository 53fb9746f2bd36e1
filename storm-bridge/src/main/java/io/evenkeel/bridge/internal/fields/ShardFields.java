package io.evenkeel.bridge.internal.fields;

import io.evenkeel.bridge.internal.keyed.TaskSetup;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keyed fields of a bolt for which the bridge keeps more of a shard's state. Both are encoded
 * as one graph, so a tuple that is in a window and in a field is still one object after a move.
 *
 * @param <C> what the bridge keeps
 */
public final class ShardFields<C> {
  private final Object bolt;
  private final KeyedFields fields;
  private final FirstValues first;
  private final FieldValuesFormat format;
  private final GrowthWatch growth;

  /** One shard's state. */
  public static final class State<C> {
    private final C companion;
    private FieldValues values;

    private State(C companion, FieldValues values) {
      this.companion = companion;
      this.values = values;
    }

    public C companion() {
      return companion;
    }
  }

  /** The bolt has been prepared, with the collector of this setup. */
  public ShardFields(Object bolt, TaskSetup setup) {
    this.bolt = bolt;
    this.fields =
        new KeyedFields(
            bolt.getClass(), Objects.requireNonNullElse(setup.options().keyedFields(), List.of()));
    FieldValues prepared = fields.newValues();
    fields.save(bolt, prepared);
    TaskObjectCodec objects =
        new TaskObjectCodec(
            bolt,
            fields,
            // The collector takes the place of a basic bolt's emitter, as places are stored.
            others ->
                setup
                    .<@Nullable Object[]>codecWithTuples(
                        bolt,
                        Stream.concat(Stream.of(setup.collector(), setup.conf()), Stream.of(others))
                            .toArray())
                    .withLambdasOf(fields.toArray(prepared)));
    this.first =
        new FirstValues(fields, prepared, setup.checked(objects, FieldsRunner.REMEDY), true);
    this.format = new FieldValuesFormat(fields, first, objects, setup);
    this.growth = new GrowthWatch(bolt, fields, setup);
    fields.load(first.copy(), bolt);
  }

  public boolean any() {
    return !fields.all().isEmpty();
  }

  public State<C> create(C companion) {
    return new State<>(companion, first.copy());
  }

  /** Calls the bolt with the shard's values in its keyed fields. */
  public void call(long shard, State<C> state, Runnable call) {
    fields.load(state.values, bolt);
    if (growth.watching()) {
      growth.around(shard, call);
    } else {
      call.run();
    }
    fields.save(bolt, state.values);
  }

  /** Gives the shard the first values again, and says whether it may have had others. */
  public boolean reset(State<C> state) {
    boolean changed = state.values.changed;
    if (changed) {
      state.values = first.copy();
    }
    return changed;
  }

  /** Makes a round trip with the first state that it is given. */
  public void tryOut(State<C> state) {
    format.tryOut(state.values, state.companion);
  }

  public long measure(State<C> state) {
    return format.measure(state.values, state.companion);
  }

  /** Encodes the values with their companion, or with what is to be kept of it. */
  public byte[] encode(State<C> state, @Nullable Object kept) {
    return format.encode(state.values, kept);
  }

  /** The function makes the companion from what was kept. */
  public State<C> decode(byte[] bytes, Function<@Nullable Object, C> companion) {
    FieldValuesFormat.Decoded decoded = format.decode(bytes);
    return new State<>(companion.apply(decoded.companion()), decoded.values());
  }

  /** See {@link FieldsCleanup}. */
  public void cleanup(List<State<C>> states, Runnable cleanup) {
    new FieldsCleanup(fields, first)
        .run(
            states.stream().map(state -> state.values).toList(),
            values -> {
              fields.load(values, bolt);
              cleanup.run();
            });
  }
}
