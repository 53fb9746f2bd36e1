package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a key's entry holds the user's values: the value itself, or {@link WindowPanes} of them. */
@SuppressWarnings("unchecked")
sealed interface StateLayout<S> {
  @Nullable S current(Object state);

  /** The state with this as its current value; null if it is then empty. */
  @Nullable Object with(@Nullable Object state, @Nullable S value);

  List<S> values(Object state);

  void closeInterval(KeyEntry<Object> entry);

  byte[] encode(Object state, StateCodec<S> codec);

  Object decode(byte[] bytes, StateCodec<S> codec);

  static <S> StateLayout<S> of(int window) {
    return window == 0 ? new Plain<>() : new Windowed<>(window);
  }

  record Plain<S>() implements StateLayout<S> {
    @Override
    public S current(Object state) {
      return (S) state;
    }

    @Override
    public @Nullable Object with(@Nullable Object state, @Nullable S value) {
      return value;
    }

    @Override
    public List<S> values(Object state) {
      return List.of((S) state);
    }

    @Override
    public void closeInterval(KeyEntry<Object> entry) {}

    /** As one pane, so that the next submission can read it whether or not it has a window. */
    @Override
    public byte[] encode(Object state, StateCodec<S> codec) {
      WindowPanes<S> panes = new WindowPanes<>();
      panes.setCurrent((S) state);
      return panes.encode(codec);
    }

    @Override
    public Object decode(byte[] bytes, StateCodec<S> codec) {
      List<S> values = WindowPanes.decode(bytes, codec).values();
      if (values.size() != 1) {
        throw new IllegalStateException(
            "it has values for %d intervals, but the bolt now has no window"
                .formatted(values.size()));
      }
      return values.get(0);
    }
  }

  record Windowed<S>(int window) implements StateLayout<S> {
    @Override
    public @Nullable S current(Object state) {
      return ((WindowPanes<S>) state).current();
    }

    @Override
    public @Nullable Object with(@Nullable Object state, @Nullable S value) {
      WindowPanes<S> panes = state == null ? new WindowPanes<>() : (WindowPanes<S>) state;
      panes.setCurrent(value);
      return panes.isEmpty() ? null : panes;
    }

    @Override
    public List<S> values(Object state) {
      return ((WindowPanes<S>) state).values();
    }

    @Override
    public void closeInterval(KeyEntry<Object> entry) {
      if (entry.state() instanceof WindowPanes<?> panes && panes.slide(window)) {
        entry.setState(panes.isEmpty() ? null : panes);
      }
    }

    @Override
    public byte[] encode(Object state, StateCodec<S> codec) {
      return ((WindowPanes<S>) state).encode(codec);
    }

    @Override
    public Object decode(byte[] bytes, StateCodec<S> codec) {
      return WindowPanes.decode(bytes, codec);
    }
  }
}
