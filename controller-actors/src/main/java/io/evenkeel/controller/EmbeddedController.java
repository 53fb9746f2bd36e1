package io.evenkeel.controller;

import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSettings;

/**
 * A controller inside your own JVM, for tests and for Storm's {@code LocalCluster}. It is a real
 * cluster of one node on free loopback ports, and keeps its journal in memory.
 */
public final class EmbeddedController implements AutoCloseable {
  private final ControllerNode node;

  private EmbeddedController(ControllerNode node) {
    this.node = node;
  }

  /** Starts a controller, and returns when it accepts workers. */
  public static EmbeddedController start() {
    return new EmbeddedController(ControllerNode.start(NodeSettings.embedded()));
  }

  /** The address to give a topology. */
  public String url() {
    return node.url().toString();
  }

  @Override
  public void close() {
    node.close();
  }
}
