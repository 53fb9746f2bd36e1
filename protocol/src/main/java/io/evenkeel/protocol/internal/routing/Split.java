package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.evenkeel.protocol.internal.key.Key;
import java.util.Comparator;
import java.util.List;

/**
 * The tasks over which senders spread one key's tuples. The key still has one owner, which is
 * mostly among them. The others are its <i>helpers</i>.
 *
 * @param parts two or more, in the order of their tasks; none in a wish to join the key again
 */
public record Split(Key key, List<Part> parts) {
  /** A task, and how much of the key it is meant to take. A split's shares add up to about 1. */
  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  public record Part(int task, double share) {
    public Part {
      if (!(share > 0 && share <= 1)) {
        throw new IllegalArgumentException("a share must be above 0 and at most 1, not " + share);
      }
    }
  }

  public Split {
    parts = parts.stream().sorted(Comparator.comparingInt(Part::task)).toList();
    if (parts.size() == 1
        || parts.stream().mapToInt(Part::task).distinct().count() < parts.size()) {
      throw new IllegalArgumentException("a key is split over two or more tasks, not " + parts);
    }
  }

  public static Split joined(Key key) {
    return new Split(key, List.of());
  }

  /** In equal shares. Fewer than two tasks join the key. */
  public static Split even(Key key, List<Integer> tasks) {
    return tasks.size() < 2
        ? joined(key)
        : new Split(key, tasks.stream().map(task -> new Part(task, 1.0 / tasks.size())).toList());
  }

  public List<Integer> tasks() {
    return parts.stream().map(Part::task).toList();
  }

  public boolean includes(int task) {
    for (int i = 0; i < parts.size(); i++) {
      if (parts.get(i).task() == task) {
        return true;
      }
    }
    return false;
  }

  /** Without the tasks from this number on, whose shares go to the others. */
  Split within(int tasks) {
    List<Part> kept = parts.stream().filter(part -> part.task() < tasks).toList();
    if (kept.size() == parts.size()) {
      return this;
    }
    double sum = kept.stream().mapToDouble(Part::share).sum();
    return kept.size() < 2
        ? joined(key)
        : new Split(
            key, kept.stream().map(part -> new Part(part.task(), part.share() / sum)).toList());
  }
}
