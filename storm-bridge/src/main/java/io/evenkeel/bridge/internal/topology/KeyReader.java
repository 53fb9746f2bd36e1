package io.evenkeel.bridge.internal.topology;

import java.util.AbstractList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the key from an input's tuples without allocating. */
public final class KeyReader {
  private final int[] fields;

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
  }

  /** The key's one field, or a view of its several that is valid until this thread's next call. */
  public @Nullable Object keyOf(List<Object> tuple) {
    if (fields.length == 1) {
      return tuple.get(fields[0]);
    }
    KeyView view = views.get();
    view.values = tuple;
    return view;
  }
}
