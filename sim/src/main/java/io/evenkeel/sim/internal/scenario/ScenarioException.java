package io.evenkeel.sim.internal.scenario;

/** A scenario's text is wrong. The message is the cause. */
public final class ScenarioException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int line;

  ScenarioException(int line, String cause) {
    super(cause);
    this.line = line;
  }

  /** Counted from 1. */
  public int line() {
    return line;
  }
}
