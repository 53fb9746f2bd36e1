package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.codec.CheckedCodec;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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
  private final CheckedCodec<@Nullable Object[]> codec;
  private boolean tried;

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
            others ->
                setup
                    .<@Nullable Object[]>codecWithTuples(
                        bolt, Stream.concat(Stream.of(setup.conf()), Stream.of(others)).toArray())
                    .withLambdasOf(fields.toArray(prepared)));
    this.codec = setup.checked(objects, FieldsRunner.REMEDY);
    this.first = new FirstValues(fields, prepared, codec, true);
    fields.load(first.copy(), bolt);
  }

  public State<C> create(C companion) {
    return new State<>(companion, first.copy());
  }

  /** Calls the bolt with the shard's values in its keyed fields. */
  public void call(State<C> state, Runnable call) {
    fields.load(state.values, bolt);
    call.run();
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
    if (!tried) {
      tried = true;
      codec.tryOut(toArray(state));
    }
  }

  public long measure(State<C> state) {
    return codec.measure(toArray(state));
  }

  public byte[] encode(State<C> state) {
    return codec.encode(toArray(state));
  }

  @SuppressWarnings("unchecked")
  public State<C> decode(byte[] bytes) {
    @Nullable Object[] array = codec.decode(bytes);
    FieldValues values = fields.fromArray(array);
    values.changed = true;
    return new State<>((C) requireNonNull(array[array.length - 1]), values);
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

  private @Nullable Object[] toArray(State<C> state) {
    @Nullable Object[] values = fields.toArray(state.values);
    @Nullable Object[] array = Arrays.copyOf(values, values.length + 1);
    array[values.length] = state.companion;
    return array;
  }
}
