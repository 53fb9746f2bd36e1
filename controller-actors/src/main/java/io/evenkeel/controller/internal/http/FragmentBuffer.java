package io.evenkeel.controller.internal.http;

import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one link's fragments until their message is whole. What a peer never finishes thus stays
 * within a budget and ends with its link, where in coordinators it would pile up.
 */
final class FragmentBuffer {
  /** Each one named starts a coordinator. */
  static final int MAX_OPERATORS = 1024;

  /** A link's share of its node's budget. */
  static final int LINKS_PER_BUDGET = 4;

  private static final Logger LOG = LoggerFactory.getLogger(FragmentBuffer.class);

  private final Semaphore nodeBudget;
  private final int limit;
  private final Set<String> operators = new HashSet<>();
  private final Map<Name, List<Frame>> partial = new LinkedHashMap<>();
  private int reserved;
  private boolean closed;

  private record Name(String operator, long worker, long message, int count) {}

  /** The budget and this link's limit are in fragments. */
  FragmentBuffer(Semaphore nodeBudget, int limit) {
    this.nodeBudget = nodeBudget;
    this.limit = limit;
  }

  /**
   * The frames of the message that this one completes, or none. A link keeps their order.
   *
   * @throws IllegalArgumentException if the link has named too many operators
   */
  synchronized List<Frame> add(Frame frame) {
    if (operators.add(frame.operator()) && operators.size() > MAX_OPERATORS) {
      throw new IllegalArgumentException("a link serves " + MAX_OPERATORS + " operators at most");
    }
    Fragment fragment = frame.fragment();
    if (fragment.count() == 1) {
      return List.of(frame);
    }
    Name name = new Name(frame.operator(), frame.worker(), fragment.message(), fragment.count());
    if (fragment.index() == 0) {
      begin(name);
    }
    List<Frame> frames = partial.get(name);
    if (frames == null || frames.size() != fragment.index()) {
      return List.of();
    }
    frames.add(frame);
    if (frames.size() < fragment.count()) {
      return List.of();
    }
    drop(name);
    return frames;
  }

  synchronized void close() {
    closed = true;
    List.copyOf(partial.keySet()).forEach(this::drop);
  }

  private void begin(Name name) {
    drop(name);
    while (reserved + name.count() > limit && !partial.isEmpty()) {
      drop(partial.keySet().iterator().next());
    }
    if (!closed && name.count() <= limit && nodeBudget.tryAcquire(name.count())) {
      reserved += name.count();
      partial.put(name, new ArrayList<>());
    } else {
      LOG.warn(
          "Dropped a message of {} KiB from worker {}: the controller needs a larger heap for it",
          name.count() * (Fragment.MAX_BYTES / 1024),
          name.worker());
    }
  }

  private void drop(Name name) {
    if (partial.remove(name) != null) {
      reserved -= name.count();
      nodeBudget.release(name.count());
    }
  }
}
