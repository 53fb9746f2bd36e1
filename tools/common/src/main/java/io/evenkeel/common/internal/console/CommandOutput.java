package io.evenkeel.common.internal.console;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The mixin through which a command prints: results to standard output, the rest to error. */
public final class CommandOutput {
  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  @Option(names = "--json", order = 900, description = "Print the result as one JSON object.")
  private boolean json;

  private boolean verbose;

  @Option(
      names = "--verbose",
      order = 901,
      description = "Show Storm's and Akka's logs on standard error, not in a file.")
  void setVerbose(boolean verbose) {
    this.verbose = verbose;
    if (verbose) {
      LogRedirect.showOnStandardError();
    }
  }

  public boolean verbose() {
    return verbose;
  }

  public boolean json() {
    return json;
  }

  /**
   * Prints the command's result. Call it once.
   *
   * @param fields a record or a map, printed with {@code --json}
   * @param text printed otherwise; users' text in it must be {@link TerminalText#printable}
   */
  public void result(Object fields, String text) {
    try {
      streams()
          .printOut(json ? new ObjectMapper().writeValueAsString(fields) : text.stripTrailing());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Prints part of the result for people ahead of the rest, and nothing with {@code --json}. */
  public void text(String text) {
    if (!json) {
      streams().printOut(text);
    }
  }

  /** A line on standard error that stays. */
  public void note(String message) {
    streams().printErr(TerminalText.printable(message));
  }

  public void warn(String message) {
    streams().warn(message);
  }

  /** Without a terminal, prints a line at most every five seconds. */
  public ProgressLine progress() {
    return progress(Duration.ofSeconds(5));
  }

  public ProgressLine progress(Duration betweenPlainLines) {
    return new ProgressLine(
        streams(), streams().terminal() && !verbose, betweenPlainLines, System::nanoTime);
  }

  private StandardStreams streams() {
    return StandardStreams.of(Objects.requireNonNull(command));
  }
}
