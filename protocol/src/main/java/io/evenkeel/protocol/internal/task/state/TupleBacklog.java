package io.evenkeel.protocol.internal.task.state;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The tuples that wait for a task, each with its key's entry. They wait here and not in Storm's
 * queue, so that they can be counted as they arrive, and can leave with their keys.
 */
public final class TupleBacklog<T, S> {
  private final Deque<T> tuples = new ArrayDeque<>();
  private final Deque<KeyEntry<S>> entries = new ArrayDeque<>();

  public void add(T tuple, KeyEntry<S> entry) {
    tuples.add(tuple);
    entries.add(entry);
  }

  /** Removes the oldest, which there must be, and hands it over. */
  public void takeOldest(BiConsumer<T, KeyEntry<S>> taker) {
    taker.accept(tuples.remove(), entries.remove());
  }

  /** Removes the tuples of some keys, and answers them in their order. */
  public List<T> withdraw(Predicate<KeyEntry<S>> wanted) {
    List<T> withdrawn = new ArrayList<>();
    for (int left = size(); left > 0; left--) {
      T tuple = tuples.remove();
      KeyEntry<S> entry = entries.remove();
      if (wanted.test(entry)) {
        withdrawn.add(tuple);
      } else {
        add(tuple, entry);
      }
    }
    return withdrawn;
  }

  public Stream<T> stream() {
    return tuples.stream();
  }

  public boolean isEmpty() {
    return tuples.isEmpty();
  }

  public int size() {
    return tuples.size();
  }
}
