package io.evenkeel.bridge.internal.topology;

import io.evenkeel.protocol.internal.key.KeyValues;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Reads the key from an input's tuples without allocating. */
public final class KeyReader {
  private final int[] fields;

  /** Each shard's number, boxed once. */
  private final Long[] shards;

  /** Senders may emit from threads of their own. */
  private final ThreadLocal<KeyView> views = ThreadLocal.withInitial(KeyView::new);

  private final class KeyView extends AbstractList<Object> {
    List<Object> values = List.of();

    @Override
    public Object get(int index) {
      return values.get(fields[index]);
    }

    @Override
    public int size() {
      return fields.length;
    }
  }

  public KeyReader(KeyedInput input) {
    fields = input.keyFields().stream().mapToInt(Integer::intValue).toArray();
    shards = LongStream.range(0, input.shards()).boxed().toArray(Long[]::new);
  }

  /** What the tuple is routed by: its grouping key, or the number of that key's shard. */
  public @Nullable Object keyOf(List<Object> tuple) {
    Object key = groupingKeyOf(tuple);
    return shards.length == 0 ? key : shards[Math.floorMod(shardHash(key), shards.length)];
  }

  /** The key's one field, or a view of its several that is valid until this thread's next call. */
  public @Nullable Object groupingKeyOf(List<Object> tuple) {
    if (fields.length == 1) {
      return tuple.get(fields[0]);
    }
    KeyView view = views.get();
    view.values = tuple;
    return view;
  }

  /** A shard never needs its keys' names, so other types can go by their own hash, as in Storm. */
  public static long shardHash(@Nullable Object key) {
    if (key instanceof List<?> parts) {
      long hash = 0;
      for (int i = 0; i < parts.size(); i++) {
        hash = 31 * hash + shardHash(parts.get(i));
      }
      return hash;
    }
    boolean byValue =
        key == null
            || key instanceof String
            || key instanceof Number
            || key instanceof Enum
            || key instanceof byte[];
    return byValue ? KeyValues.hash(key) : Objects.hashCode(key);
  }
}
