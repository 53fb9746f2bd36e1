package io.evenkeel.cli.internal.input;

/** A cell that is not what its column should hold. {@link Rows} adds where it is. */
final class BadValue extends Exception {
  private static final long serialVersionUID = 1;

  private final String problem;

  /** The problem follows the value in a sentence: "is negative". */
  BadValue(String problem) {
    super(problem);
    this.problem = problem;
  }

  String problem() {
    return problem;
  }
}
