package io.evenkeel.protocol.internal.task.state;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The tuples that wait for a task, each with its key's entry. They wait here and not in Storm's
 * queue, so that they can be counted as they arrive, and can leave with their keys.
 *
 * <p>Beyond a horizon, a tuple is counted as it moves up. So deep a backlog may be under back
 * pressure, where tuples arrive in bursts that say nothing about the rate of their keys. Its growth
 * is counted too, or all tasks that cannot keep up would seem to have the same load.
 */
public final class TupleBacklog<T, S> {
  private final IntSupplier horizon;
  private final Section<T, S> counted = new Section<>();
  private final Section<T, S> beyond = new Section<>();
  private final Deque<Place> places = new ArrayDeque<>();
  private long departed;

  /** The most that have waited lately. A burst that only refills the backlog stays below this. */
  private int peak;

  /** A place in the order of the tuples, for something that must not overtake them. */
  public final class Place {
    private long reachedAt;

    private Place(long reachedAt) {
      this.reachedAt = reachedAt;
    }

    /** Whether all tuples before it have left. */
    public boolean reached() {
      return departed >= reachedAt;
    }
  }

  private static final class Section<T, S> {
    final Deque<T> tuples = new ArrayDeque<>();
    final Deque<KeyEntry<S>> entries = new ArrayDeque<>();

    void add(T tuple, KeyEntry<S> entry) {
      tuples.add(tuple);
      entries.add(entry);
    }

    void withdraw(Predicate<KeyEntry<S>> wanted, List<T> into) {
      for (int left = tuples.size(); left > 0; left--) {
        T tuple = tuples.remove();
        KeyEntry<S> entry = entries.remove();
        if (wanted.test(entry)) {
          into.add(tuple);
        } else {
          add(tuple, entry);
        }
      }
    }
  }

  /** The horizon is a number of tuples, 1 or more. */
  public TupleBacklog(IntSupplier horizon) {
    this.horizon = horizon;
  }

  /** A tuple that is not new has been counted before, or has waited for a migration. */
  public void add(T tuple, KeyEntry<S> entry, boolean isNew) {
    boolean near = beyond.tuples.isEmpty() && counted.tuples.size() < horizon.getAsInt();
    (near ? counted : beyond).add(tuple, entry);
    if (isNew && (near || size() > peak)) {
      entry.arrive();
    }
    peak = Math.max(peak, size());
  }

  /** Removes the oldest, which there must be, and hands it over. */
  public void takeOldest(BiConsumer<T, KeyEntry<S>> taker) {
    // Tuples that prove far dearer than was thought would otherwise show as one burst, and then as
    // no load for as long as they wait.
    for (long most = 2L * horizon.getAsInt(); counted.tuples.size() > most; ) {
      beyond.tuples.addFirst(counted.tuples.removeLast());
      beyond.entries.addFirst(counted.entries.removeLast());
    }
    // One for one, so that the count follows the pace of the task.
    if (!beyond.tuples.isEmpty()) {
      beyond.entries.element().arrive();
      counted.add(beyond.tuples.remove(), beyond.entries.remove());
    }
    departed++;
    peak = (int) Math.min(peak, (long) size() + horizon.getAsInt());
    taker.accept(counted.tuples.remove(), counted.entries.remove());
  }

  /** Removes the tuples of some keys, and answers them in their order. */
  public List<T> withdraw(Predicate<KeyEntry<S>> wanted) {
    keepPlaces(wanted);
    List<T> withdrawn = new ArrayList<>();
    counted.withdraw(wanted, withdrawn);
    beyond.withdraw(wanted, withdrawn);
    departed += withdrawn.size();
    peak -= withdrawn.size();
    return withdrawn;
  }

  /** The place behind all that wait, and behind so many more. */
  public Place placeBehind(int more) {
    while (!places.isEmpty() && places.element().reached()) {
      places.remove();
    }
    Place place = new Place(departed + size() + more);
    places.add(place);
    return place;
  }

  /** Tuples that leave from behind a place bring it no nearer. */
  private void keepPlaces(Predicate<KeyEntry<S>> leaving) {
    places.removeIf(Place::reached);
    if (places.isEmpty()) {
      return;
    }
    List<KeyEntry<S>> all = new ArrayList<>(counted.entries);
    all.addAll(beyond.entries);
    int[] leavingFrom = new int[all.size() + 1];
    for (int i = all.size() - 1; i >= 0; i--) {
      leavingFrom[i] = leavingFrom[i + 1] + (leaving.test(all.get(i)) ? 1 : 0);
    }
    for (Place place : places) {
      place.reachedAt += leavingFrom[(int) Math.min(place.reachedAt - departed, all.size())];
    }
  }

  /** How many tuples have ever left it. */
  public long departed() {
    return departed;
  }

  public Stream<T> stream() {
    return Stream.concat(counted.tuples.stream(), beyond.tuples.stream());
  }

  public boolean isEmpty() {
    return size() == 0;
  }

  public int size() {
    return counted.tuples.size() + beyond.tuples.size();
  }
}
