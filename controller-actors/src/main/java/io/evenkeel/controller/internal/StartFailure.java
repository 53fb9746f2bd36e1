package io.evenkeel.controller.internal;

/** Why a node cannot start, in words for whoever started it. */
public final class StartFailure extends RuntimeException {
  public StartFailure(String message) {
    super(message);
  }

  public StartFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
