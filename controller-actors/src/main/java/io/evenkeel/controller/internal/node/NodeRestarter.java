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
    ControllerNode current = restart();
    Consumer<ControllerNode> onJoined = onUp;
    while (current != null) {
      if (awaitJoined(current)) {
        onJoined.accept(current);
        onJoined = again -> notices.accept("joined the cluster again");
        current.awaitStopped();
      }
      if (!closed) {
        notices.accept("the cluster has put this node out; joining again");
      }
      current = restartUntilItWorks();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (node != null) {
      node.close();
    }
  }

  /** False if the node stops first. */
  private boolean awaitJoined(ControllerNode starting) {
    while (!starting.awaitJoined(BETWEEN_NOTICES)) {
      if (starting.stopped()) {
        return false;
      }
      notices.accept(
          "still waiting to join "
              + settings.seeds()
              + starting.obstacle().map(why -> ": " + why).orElse(""));
    }
    return true;
  }

  private @Nullable ControllerNode restartUntilItWorks() {
    String said = "";
    while (true) {
      try {
        return restart();
      } catch (NodeStartException e) {
        String cause = String.valueOf(e.getMessage());
        if (!cause.equals(said)) {
          notices.accept(cause);
        }
        said = cause;
        LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
      }
    }
  }

  private synchronized @Nullable ControllerNode restart() {
    if (node != null) {
      node.close();
      node = null;
    }
    if (!closed) {
      node = ControllerNode.start(settings);
      node.journal().reportTo(notices);
    }
    return node;
  }
}
