package io.evenkeel.bridge.internal.window;

import java.util.List;

/** Hears what becomes of the tuples of a {@link ShardWindow}. */
interface WindowListener<T> {
  /**
   * A window has closed, and is not empty.
   *
   * @param added those that the window before it did not have
   * @param expired those that have left since the window before it
   */
  void onWindow(List<T> tuples, List<T> added, List<T> expired, long endMillis);

  /** The tuple will be in no later window. */
  void onExpired(T tuple);
}
