package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.keyed.CheckedCodec;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key's values as bytes: the timer's place, a list of fields, and the values. A windowed bolt's
 * tuples follow them as their companion, in the same graph. Only a store needs the list, since a
 * later submission may have other fields. It gives a new one its first value, and refuses to drop
 * one or to change its type.
 */
public final class FieldValuesFormat {
  /** A count that no window reaches, which tells this from a keyed bolt's state. */
  private static final int MARK = Integer.MAX_VALUE;

  private final KeyedFields fields;
  private final FirstValues first;
  private final TaskObjectCodec codec;
  private final TaskSetup setup;
  private final CheckedCodec<@Nullable Object[]> checked;
  private final List<String> keyed;
  private final String layout;
  private final Map<String, StateCodec<@Nullable Object[]>> olderCodecs = new HashMap<>();
  private boolean tried;

  record Decoded(FieldValues values, @Nullable Object companion) {}

  FieldValuesFormat(KeyedFields fields, FirstValues first, TaskObjectCodec codec, TaskSetup setup) {
    this.fields = fields;
    this.first = first;
    this.codec = codec;
    this.setup = setup;
    this.checked = setup.checked(codec, FieldsRunner.REMEDY);
    this.keyed =
        fields.all().stream()
            .map(
                field ->
                    field.getType().isPrimitive()
                        ? field.getType() + " " + field.getName()
                        : field.getName())
            .toList();
    this.layout =
        setup.options().database() == null
            ? ""
            : String.join(",", keyed) + ";" + String.join(",", codec.names());
  }

  public static boolean isOwn(byte[] bytes) {
    return new ByteSource(bytes).readCount() == MARK;
  }

  /** Each field's {@linkplain KryoCodec#outline outline} by its name, without the bolt. */
  public static Map<String, @Nullable Object> outline(byte[] bytes, KryoCodec<?> codec) {
    ByteSource in = new ByteSource(bytes);
    in.readCount();
    in.readLong();
    String stored = in.readText();
    Iterator<?> values = ((List<?>) requireNonNull(codec.outline(in.readBlock()))).iterator();
    Map<String, @Nullable Object> outline = new LinkedHashMap<>();
    for (String name : split(stored.substring(0, stored.indexOf(';')))) {
      outline.put(name.substring(name.indexOf(' ') + 1), values.next());
    }
    return outline;
  }

  /** Makes a round trip with the first values that it is given. */
  void tryOut(FieldValues values, @Nullable Object companion) {
    if (!tried) {
      tried = true;
      checked.tryOut(toArray(values, companion));
    }
  }

  long measure(FieldValues values, @Nullable Object companion) {
    return checked.measure(toArray(values, companion));
  }

  byte[] encode(FieldValues values, @Nullable Object companion) {
    ByteSink out = new ByteSink();
    out.writeCount(MARK);
    out.writeLong(values.timedMillis);
    out.writeText(layout);
    out.writeBlock(checked.encode(toArray(values, companion)));
    return out.toBytes();
  }

  Decoded decode(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    if (in.readCount() != MARK) {
      throw new IllegalStateException("it is not that of a bolt with keyed fields");
    }
    long timedMillis = in.readLong();
    String stored = in.readText();
    @Nullable Object[] array =
        stored.equals(layout)
            ? checked.decode(in.readBlock())
            : decodeOlder(stored, in.readBlock());
    FieldValues values = fields.fromArray(array);
    values.timedMillis = timedMillis;
    values.changed = true;
    return new Decoded(values, array.length > keyed.size() ? array[keyed.size()] : null);
  }

  private @Nullable Object[] toArray(FieldValues values, @Nullable Object companion) {
    @Nullable Object[] array = fields.toArray(values);
    if (companion != null) {
      array = Arrays.copyOf(array, array.length + 1);
      array[array.length - 1] = companion;
    }
    return array;
  }

  private @Nullable Object[] decodeOlder(String stored, byte[] bytes) {
    List<String> names = split(stored.substring(0, stored.indexOf(';')));
    @Nullable Object[] older =
        olderCodecs
            .computeIfAbsent(
                stored.substring(stored.indexOf(';') + 1),
                unnamed -> setup.checked(codec.forNames(split(unnamed)), FieldsRunner.REMEDY))
            .decode(bytes);
    @Nullable Object[] current =
        toArray(first.copy(), older.length > names.size() ? older[names.size()] : null);
    List<@Nullable String> open = new ArrayList<>(keyed);
    for (int i = 0; i < names.size(); i++) {
      int place = open.indexOf(names.get(i));
      if (place < 0) {
        throw new IllegalStateException(
            "it has the field '%s', but the keyed fields are now %s"
                .formatted(names.get(i), keyed));
      }
      // A subclass may use a name again.
      open.set(place, null);
      current[place] = older[i];
    }
    return current;
  }

  private static List<String> split(String names) {
    return names.isEmpty() ? List.of() : List.of(names.split(",", -1));
  }
}
