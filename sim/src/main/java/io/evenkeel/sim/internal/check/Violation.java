package io.evenkeel.sim.internal.check;

/**
 * What went wrong in a run.
 *
 * @param name a promise's title, or the kind of mishap
 */
public record Violation(String name, String detail) {
  public static final String EXCEPTION = "Unexpected exception";
  public static final String EXPECTATION = "Expectation not met";

  @Override
  public String toString() {
    return name + ": " + detail;
  }
}
