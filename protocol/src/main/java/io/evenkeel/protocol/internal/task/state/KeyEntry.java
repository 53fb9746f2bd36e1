package io.evenkeel.protocol.internal.task.state;

import io.evenkeel.protocol.internal.forecast.KeyUsage;
import org.jspecify.annotations.Nullable;

/** All that a task keeps for one key. */
public final class KeyEntry<S> extends KeyUsage {
  private static final int CHANGED = 1 << 31;
  private static final int UNSAVED = 1 << 30;
  private static final int COPIED = 1 << 29;
  private static final int REMOVED = 1 << 28;
  private static final int PART = 1 << 27;
  private static final int IDLE = PART - 1;

  public final @Nullable Object key;
  public final long hash;

  /** The low bits of the number of the key's open interval. Compared by difference. */
  public int interval;

  /** The state's size when it was last measured; negative if it never was. */
  public float size = -1;

  /** The flags and the idle count share one field, which keeps an entry to 64 bytes. */
  private int marks;

  @Nullable KeyEntry<S> next;
  private @Nullable S state;

  public KeyEntry(@Nullable Object key, long hash, long interval) {
    this.key = key;
    this.hash = hash;
    this.interval = (int) interval;
  }

  /** An entry for a part of a split key, which is in no task's map. */
  public static <S> KeyEntry<S> forPart(@Nullable Object key, long hash) {
    KeyEntry<S> part = new KeyEntry<>(key, hash, 0);
    part.marks = REMOVED | PART;
    return part;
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
    touch();
  }

  /** Says that the state may have been changed in place. */
  public void touch() {
    marks = (marks | CHANGED) & ~COPIED;
  }

  /** A tuple or a part has been applied. This writes nothing for a key that keeps coming. */
  public void onUsed() {
    int used = (marks | CHANGED) & ~(COPIED | IDLE);
    if (used != marks) {
      marks = used;
    }
  }

  /** Whether the state may have changed since it was last measured. */
  public boolean changed() {
    return (marks & CHANGED) != 0;
  }

  public void setChanged(boolean changed) {
    marks = changed ? marks | CHANGED : marks & ~CHANGED;
  }

  /** Whether a change waits for a checkpoint to take it. */
  public boolean unsaved() {
    return (marks & UNSAVED) != 0;
  }

  public void setUnsaved(boolean unsaved) {
    marks = unsaved ? marks | UNSAVED : marks & ~UNSAVED;
  }

  /** Whether the copy that a migration has taken is still true. */
  public boolean copied() {
    return (marks & COPIED) != 0;
  }

  public void setCopied(boolean copied) {
    marks = copied ? marks | COPIED : marks & ~COPIED;
  }

  /** Whether it has left its task's map. A tuple that waited with it must look its key up again. */
  public boolean removed() {
    return (marks & REMOVED) != 0;
  }

  void markRemoved() {
    marks |= REMOVED;
  }

  /** While a tuple is applied: whether other tasks may apply some of the key's tuples too. */
  public boolean isPart() {
    return (marks & PART) != 0;
  }

  public void setPart(boolean part) {
    if (part != isPart()) {
      marks ^= PART;
    }
  }

  /** How many intervals before the open one the key last had a tuple. */
  public int idle() {
    return marks & IDLE;
  }

  public void setIdle(long intervals) {
    marks = (marks & ~IDLE) | (int) Math.min(intervals, IDLE);
  }
}
