package io.evenkeel.bridge.internal.fields;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.CheckedCodec;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key's values as bytes: the timer's place, a list of fields, and the values. Only a store needs
 * the list, since a later submission may have other fields. It gives a new one its first value, and
 * refuses to drop one or to change its type.
 */
final class FieldValuesFormat {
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

  /** Makes a round trip with the first values that it is given. */
  void tryOut(FieldValues values) {
    if (!tried) {
      tried = true;
      checked.tryOut(fields.toArray(values));
    }
  }

  long measure(FieldValues values) {
    return checked.measure(fields.toArray(values));
  }

  byte[] encode(FieldValues values) {
    ByteSink out = new ByteSink();
    out.writeCount(MARK);
    out.writeLong(values.timedMillis);
    out.writeText(layout);
    out.writeBlock(checked.encode(fields.toArray(values)));
    return out.toBytes();
  }

  FieldValues decode(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    if (in.readCount() != MARK) {
      throw new IllegalStateException("it is not that of a bolt with keyed fields");
    }
    long timedMillis = in.readLong();
    String stored = in.readText();
    FieldValues values =
        fields.fromArray(
            stored.equals(layout)
                ? checked.decode(in.readBlock())
                : decodeOlder(stored, in.readBlock()));
    values.timedMillis = timedMillis;
    values.changed = true;
    return values;
  }

  private @Nullable Object[] decodeOlder(String stored, byte[] bytes) {
    List<String> names = split(stored.substring(0, stored.indexOf(';')));
    @Nullable Object[] older =
        olderCodecs
            .computeIfAbsent(
                stored.substring(stored.indexOf(';') + 1),
                unnamed -> setup.checked(codec.forNames(split(unnamed)), FieldsRunner.REMEDY))
            .decode(bytes);
    @Nullable Object[] current = fields.toArray(first.copy());
    List<@Nullable String> open = new ArrayList<>(keyed);
    for (int i = 0; i < older.length; i++) {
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
