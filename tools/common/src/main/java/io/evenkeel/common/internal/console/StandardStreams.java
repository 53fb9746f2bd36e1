package io.evenkeel.common.internal.console;

import java.io.InputStream;
import java.io.PrintStream;
import picocli.CommandLine.Model.CommandSpec;

/** The user's standard streams. Commands use these, since {@code System.out} leads to the log. */
public final class StandardStreams {
  private static final String ERASE_LINE = "\r\033[K";

  private final InputStream in;
  private final PrintStream out;
  private final PrintStream err;
  private final boolean terminal;
  private boolean statusShown;

  /** The root command, through which its subcommands find the streams. */
  public interface Owner {
    StandardStreams streams();
  }

  /** With {@code terminal}, lines on {@code err} can be redrawn. */
  public StandardStreams(InputStream in, PrintStream out, PrintStream err, boolean terminal) {
    this.in = in;
    this.out = out;
    this.err = err;
    this.terminal = terminal;
  }

  public static StandardStreams of(CommandSpec command) {
    return ((Owner) command.root().userObject()).streams();
  }

  public InputStream in() {
    return in;
  }

  public void warn(String message) {
    printErr("warning: " + TerminalText.printable(message));
  }

  boolean terminal() {
    return terminal;
  }

  public synchronized void printOut(String line) {
    eraseStatus();
    out.println(line);
    if (out.checkError()) {
      throw new FailureException("cannot write to standard output");
    }
  }

  public synchronized void printErr(String line) {
    eraseStatus();
    err.println(line);
    err.flush();
  }

  /** Shows a line that the next output replaces. */
  synchronized void showStatus(String line) {
    // Wrapping is off meanwhile, because only the last row of a wrapped line could be erased.
    err.print(ERASE_LINE + "\033[?7l" + line + "\033[?7h");
    err.flush();
    statusShown = true;
  }

  public synchronized void eraseStatus() {
    if (statusShown) {
      err.print(ERASE_LINE);
      err.flush();
      statusShown = false;
    }
  }
}
