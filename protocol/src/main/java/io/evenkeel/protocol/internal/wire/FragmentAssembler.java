package io.evenkeel.protocol.internal.wire;

import java.io.ByteArrayOutputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** Joins one source's fragments, in any order. A message that lacks one is dropped in time. */
public final class FragmentAssembler<T> {
  private static final int MAX_PARTIAL = 4;

  private final Class<T> type;
  private final Map<Long, SortedMap<Integer, byte[]>> partial = new LinkedHashMap<>();

  public FragmentAssembler(Class<T> type) {
    this.type = type;
  }

  /**
   * The message, if this fragment completes it.
   *
   * @throws IllegalArgumentException if the complete message is malformed
   */
  public Optional<T> add(Fragment fragment) {
    if (fragment.count() == 1) {
      return Optional.of(WireCodec.decode(fragment.bytes(), type));
    }
    SortedMap<Integer, byte[]> pieces =
        partial.computeIfAbsent(fragment.message(), message -> new TreeMap<>());
    pieces.put(fragment.index(), fragment.bytes());
    if (pieces.size() < fragment.count()) {
      if (partial.size() > MAX_PARTIAL) {
        partial.remove(partial.keySet().iterator().next());
      }
      return Optional.empty();
    }
    partial.remove(fragment.message());
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    pieces.values().forEach(whole::writeBytes);
    return Optional.of(WireCodec.decode(whole.toByteArray(), type));
  }
}
