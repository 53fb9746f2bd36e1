package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.keyed.DefaultCodec;
import java.lang.reflect.Field;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The default codec, for keyed values that refer to what an unnamed field holds, such as a client
 * or a parser. That object stays with the task, so the reference leads to the one in the same field
 * of the task where the key arrives.
 */
final class TaskObjectCodec implements StateCodec<@Nullable Object[]> {
  private final Function<Object[], KryoCodec<@Nullable Object[]>> newCodec;
  private final Object bolt;
  private final List<Field> fields;

  /** What each field held after {@code prepare}, or else an object that nothing refers to. */
  private final Object[] prepared;

  private final boolean[] shared;
  private final KryoCodec<@Nullable Object[]> decoder;
  private KryoCodec<@Nullable Object[]> encoder;

  /**
   * Notes what the prepared bolt holds.
   *
   * @param newCodec makes a codec for which these objects are local
   */
  TaskObjectCodec(
      Object bolt, KeyedFields keyed, Function<Object[], KryoCodec<@Nullable Object[]>> newCodec) {
    this.newCodec = newCodec;
    this.bolt = bolt;
    this.fields = keyed.unnamed();
    this.prepared = new Object[fields.size()];
    this.shared = new boolean[fields.size()];
    Set<@Nullable Object> state = Collections.newSetFromMap(new IdentityHashMap<>());
    keyed.all().forEach(field -> state.add(KeyedFields.read(field, bolt)));
    for (int i = 0; i < prepared.length; i++) {
      Object value = KeyedFields.read(fields.get(i), bolt);
      shared[i] = value != null && !FirstValues.isImmutable(value) && !state.contains(value);
      prepared[i] = shared[i] ? requireNonNull(value) : new Object();
    }
    this.decoder = newCodec.apply(prepared);
    this.encoder = decoder;
  }

  /** The fields' names. Bytes refer to their objects by the place in this list. */
  List<String> names() {
    return fields.stream().map(Field::getName).toList();
  }

  /** A codec for what was stored by a version of the bolt whose unnamed fields were these. */
  StateCodec<@Nullable Object[]> forNames(List<String> stored) {
    List<String> names = names();
    return stored.equals(names)
        ? this
        : new DefaultCodec<>(
            newCodec.apply(
                stored.stream()
                    .map(
                        name -> names.contains(name) ? prepared[names.indexOf(name)] : new Object())
                    .toArray()));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public byte[] encode(@Nullable Object[] state) {
    for (int i = 0; i < shared.length; i++) {
      if (shared[i] && KeyedFields.read(fields.get(i), bolt) != prepared[i]) {
        // The bolt has let go of it, perhaps by handing it to a key, so from now on it is copied.
        shared[i] = false;
        encoder =
            newCodec.apply(
                IntStream.range(0, shared.length)
                    .mapToObj(at -> shared[at] ? prepared[at] : new Object())
                    .toArray());
      }
    }
    return encoder.encode(state);
  }

  @Override
  public @Nullable Object[] decode(byte[] bytes) {
    return decoder.decode(bytes);
  }
}
