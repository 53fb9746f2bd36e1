package io.evenkeel.protocol.internal.key;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A key, compared by value. Its order is arbitrary but the same everywhere. */
public final class Key implements Comparable<Key> {
  private final @Nullable Object value;
  private final long hash;

  private Key(@Nullable Object value, long hash) {
    this.value = value;
    this.hash = hash;
  }

  /**
   * The key of a raw or canonical value.
   *
   * @throws IllegalArgumentException if the value cannot be a key
   */
  public static Key of(@Nullable Object value) {
    long hash = KeyValues.hash(value);
    return new Key(KeyValues.canonical(value), hash);
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Key fromBytes(byte[] bytes) {
    return read(new ByteSource(bytes));
  }

  public static Key read(ByteSource in) {
    return of(KeyEncoding.read(in, 0));
  }

  /** The canonical form, as {@link KeyValues} defines it. */
  public @Nullable Object value() {
    return value;
  }

  public long hash() {
    return hash;
  }

  public int bucket() {
    return Buckets.of(hash);
  }

  public void write(ByteSink out) {
    KeyEncoding.write(value, out);
  }

  @JsonValue
  public byte[] toBytes() {
    ByteSink out = new ByteSink();
    write(out);
    return out.toBytes();
  }

  @Override
  public int compareTo(Key other) {
    return hash != other.hash
        ? Long.compare(hash, other.hash)
        : Arrays.compare(toBytes(), other.toBytes());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Key key && hash == key.hash && KeyValues.matches(value, key.value);
  }

  @Override
  public int hashCode() {
    return (int) hash;
  }

  @Override
  public String toString() {
    return text(value);
  }

  private static String text(@Nullable Object value) {
    if (value instanceof byte[] bytes) {
      return "0x" + HexFormat.of().formatHex(bytes);
    } else if (value instanceof List<?> list) {
      return list.stream().map(Key::text).collect(Collectors.joining(", ", "[", "]"));
    }
    return String.valueOf(value);
  }
}
