package io.evenkeel.bridge.internal.once;

import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.once.TupleIds;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Hashes a keyed tuple's id. */
final class IdReader {
  private final String operator;
  private final List<String> fields;
  private final Function<Tuple, @Nullable Object> groupingKey;

  IdReader(String operator, List<String> fields, Function<Tuple, @Nullable Object> groupingKey) {
    this.operator = operator;
    this.fields = fields;
    this.groupingKey = groupingKey;
  }

  /** Two inputs may number their tuples alike, and the words of one line may share a shard. */
  long idOf(Tuple tuple) {
    long id =
        TupleIds.with(
            KeyValues.hash(tuple.getSourceComponent()), KeyValues.hash(tuple.getSourceStreamId()));
    boolean any = false;
    for (String field : fields) {
      Object value = tuple.getValueByField(field);
      any |= value != null;
      id = TupleIds.with(id, hash(tuple, field, value));
    }
    if (!any) {
      throw new IllegalArgumentException(
          "'%s' got a tuple from '%s' without an id: %s is null"
              .formatted(operator, tuple.getSourceComponent(), String.join(", ", fields)));
    }
    return TupleIds.with(id, KeyReader.shardHash(groupingKey.apply(tuple)));
  }

  private long hash(Tuple tuple, String field, @Nullable Object value) {
    try {
      return KeyValues.hash(value instanceof UUID uuid ? uuid.toString() : value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'%s' cannot take the field '%s' of '%s' for an id, which must be a UUID or fit for a key: %s"
              .formatted(operator, field, tuple.getSourceComponent(), e.getMessage()),
          e);
    }
  }
}
