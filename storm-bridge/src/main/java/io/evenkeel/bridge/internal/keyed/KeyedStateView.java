package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.KeyedState;
import io.evenkeel.protocol.internal.key.EnumConstant;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The user's handle on one key's entry. One serves all calls, so a tuple allocates nothing. */
final class KeyedStateView<S> implements KeyedState<S> {
  private final StateLayout<S> layout;
  private @Nullable KeyEntry<Object> entry;

  KeyedStateView(StateLayout<S> layout) {
    this.layout = layout;
  }

  KeyedStateView<S> at(@Nullable KeyEntry<Object> target) {
    entry = target;
    return this;
  }

  @Override
  public @Nullable Object key() {
    return forUser(entry().key());
  }

  @Override
  public @Nullable S get() {
    Object state = entry().state();
    return state == null ? null : layout.current(state);
  }

  @Override
  public void set(@Nullable S value) {
    entry().setState(layout.with(entry().state(), value));
  }

  @Override
  public List<S> window() {
    Object state = entry().state();
    return state == null ? List.of() : layout.values(state);
  }

  @Override
  public void clear() {
    entry().setState(null);
  }

  @Override
  public boolean isPart() {
    return entry().isPart();
  }

  private KeyEntry<Object> entry() {
    if (entry == null) {
      throw new IllegalStateException("a KeyedState is valid only during the call that got it");
    }
    // Whatever the bolt is given, it may change in place.
    entry.touch();
    return entry;
  }

  private static @Nullable Object forUser(@Nullable Object canonical) {
    if (canonical instanceof byte[] bytes) {
      return bytes.clone();
    } else if (canonical instanceof EnumConstant constant) {
      return resolve(constant);
    } else if (canonical instanceof List<?> parts) {
      // Storm serialises an ArrayList unaided, so the key can be emitted as it is.
      return parts.stream()
          .map(KeyedStateView::forUser)
          .collect(Collectors.toCollection(ArrayList::new));
    }
    return canonical;
  }

  private static Object resolve(EnumConstant constant) {
    try {
      ClassLoader loader = Thread.currentThread().getContextClassLoader();
      return Arrays.stream(Class.forName(constant.type(), true, loader).getEnumConstants())
          .filter(candidate -> ((Enum<?>) candidate).name().equals(constant.name()))
          .findFirst()
          .orElseThrow();
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("the enum " + constant.type() + " of a key is missing", e);
    }
  }
}
