package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.stats.KeyUsage;
import org.jspecify.annotations.Nullable;

/** All that a task keeps for one key. */
public final class KeyEntry<S> extends KeyUsage {
  final @Nullable Object key;
  final long hash;

  /** The low bits of the number of the key's open interval. Compared by difference. */
  int interval;

  /** The state's size when it was last measured; 0 if it never was. */
  float size;

  /** Whether the state may have changed since then. */
  boolean changed;

  @Nullable KeyEntry<S> next;
  private @Nullable S state;

  KeyEntry(@Nullable Object key, long hash, long interval) {
    this.key = key;
    this.hash = hash;
    this.interval = (int) interval;
  }

  /** The key's canonical value. */
  public @Nullable Object key() {
    return key;
  }

  public @Nullable S state() {
    return state;
  }

  public void setState(@Nullable S state) {
    this.state = state;
    changed = true;
  }
}
