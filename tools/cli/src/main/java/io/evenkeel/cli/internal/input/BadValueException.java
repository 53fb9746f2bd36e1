package io.evenkeel.cli.internal.input;

/** A cell that is not what its column should hold. {@link RowCursor} adds where it is. */
final class BadValueException extends Exception {
  private static final long serialVersionUID = 1;

  private final String problem;

  /** The problem follows the value in a sentence: "is negative". */
  BadValueException(String problem) {
    super(problem);
    this.problem = problem;
  }

  String problem() {
    return problem;
  }
}
