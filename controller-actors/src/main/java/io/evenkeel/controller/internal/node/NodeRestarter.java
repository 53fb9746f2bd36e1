package io.evenkeel.controller.internal.node;

import io.evenkeel.controller.internal.NodeStartException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a node running: one that the cluster has put out starts afresh and joins again. */
public final class NodeRestarter implements AutoCloseable {
  private static final Duration BETWEEN_NOTICES = Duration.ofSeconds(20);
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(2);

  private final NodeSettings settings;
  private final Consumer<String> notices;
  private @Nullable ControllerNode node;
  private volatile boolean closed;

  public NodeRestarter(NodeSettings settings, Consumer<String> notices) {
    this.settings = settings;
    this.notices = notices;
  }

  /**
   * Runs until it is closed.
   *
   * @param onUp called when the node is first a member of a cluster
   * @throws NodeStartException if the node cannot start the first time
   */
  public void run(Consumer<ControllerNode> onUp) {
    ControllerNode first = restart(settings);
    while (first != null && !closed && !first.awaitJoined(BETWEEN_NOTICES)) {
      notices.accept("still waiting to join " + settings.seeds() + "; the first of them must run");
    }
    if (first != null && !closed) {
      onUp.accept(first);
      first.awaitStopped();
    }
    while (!closed) {
      notices.accept("the cluster has put this node out; joining again");
      rejoin();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (node != null) {
      node.close();
    }
  }

  /** It may still be cut off, and must not found a second cluster, so it waits for a majority. */
  private void rejoin() {
    int majority = settings.seeds().size() / 2 + 1;
    try {
      ControllerNode again = restart(settings.with("akka.cluster.min-nr-of-members = " + majority));
      if (again != null && again.awaitJoined(BETWEEN_NOTICES)) {
        notices.accept("joined the cluster again");
        again.awaitStopped();
      }
    } catch (NodeStartException e) {
      notices.accept(String.valueOf(e.getMessage()));
      LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
    }
  }

  private synchronized @Nullable ControllerNode restart(NodeSettings next) {
    if (node != null) {
      node.close();
      node = null;
    }
    if (!closed) {
      node = ControllerNode.start(next);
    }
    return node;
  }
}
