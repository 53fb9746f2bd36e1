package io.evenkeel.controller.internal;

/** Why a node cannot start, in words for whoever started it. */
public final class NodeStartException extends RuntimeException {
  public NodeStartException(String message) {
    super(message);
  }

  public NodeStartException(String message, Throwable cause) {
    super(message, cause);
  }
}
