package io.evenkeel.common.internal.console;

/** The work failed, or a promise was broken: exit status 1. The user sees the message. */
public final class FailureException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public FailureException(String message) {
    super(message);
  }

  public FailureException(String message, Throwable cause) {
    super(message, cause);
  }
}
