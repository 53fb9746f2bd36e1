package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A windowed key's state: one value for each of the last intervals that gave it one. */
final class WindowPanes<S> {
  private final Deque<Pane<S>> panes = new ArrayDeque<>(2);

  /** Counts the intervals closed since this state began. */
  private int now;

  private record Pane<S>(int interval, S value) {}

  @Nullable S current() {
    Pane<S> last = panes.peekLast();
    return last != null && last.interval() == now ? last.value() : null;
  }

  void setCurrent(@Nullable S value) {
    if (current() != null) {
      panes.removeLast();
    }
    if (value != null) {
      panes.add(new Pane<>(now, value));
    }
  }

  List<S> values() {
    return panes.stream().map(Pane::value).toList();
  }

  boolean isEmpty() {
    return panes.isEmpty();
  }

  /** Opens the next interval, and says whether that erased the oldest value. */
  boolean slide(int window) {
    now++;
    return panes.removeIf(pane -> now - pane.interval() >= window);
  }

  byte[] encode(StateCodec<S> codec) {
    ByteSink out = new ByteSink();
    for (Pane<S> pane : panes) {
      out.writeCount(now - pane.interval());
      out.writeBlock(codec.encode(pane.value()));
    }
    return out.toBytes();
  }

  static <S> WindowPanes<S> decode(byte[] bytes, StateCodec<S> codec) {
    WindowPanes<S> decoded = new WindowPanes<>();
    ByteSource in = new ByteSource(bytes);
    while (in.hasMore()) {
      decoded.panes.add(new Pane<>(-in.readCount(), codec.decode(in.readBlock())));
    }
    return decoded;
  }
}
