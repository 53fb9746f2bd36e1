package io.evenkeel.common.internal.console;

/** Wrong usage or input: exit status 2. The message is the one line that the user sees. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UsageException(String message) {
    super(message);
  }

  public UsageException(String message, Throwable cause) {
    super(message, cause);
  }

  public static UsageException at(String file, long line, String problem) {
    return new UsageException(file + ", line " + line + ": " + problem);
  }
}
