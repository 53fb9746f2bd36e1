package io.evenkeel.cli.internal.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.evenkeel.common.internal.console.DurationConverter;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.LogRedirect;
import io.evenkeel.common.internal.console.StandardStreams;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a subcommand and turns its outcome into an exit status. */
public final class CommandRunner {
  private static final int FAILED = 1;
  private static final int WRONG_USAGE = 2;

  private CommandRunner() {}

  /** Runs the process. The tools are the commands that it has beside the controller's. */
  public static void runAndExit(String[] args, List<Class<?>> tools) {
    Locale.setDefault(Locale.ROOT);
    PrintStream out = new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);
    PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    LogRedirect.capture(err);
    // Exits outright, so that a library's leftover thread cannot keep the process alive.
    StandardStreams streams =
        new StandardStreams(System.in, out, err, Boolean.getBoolean("evenkeel.terminal"));
    System.exit(run(RootCommand.with(tools, streams), args));
  }

  /** Runs one of a {@link RootCommand}'s commands, and gives its exit status. */
  public static int run(CommandLine line, String[] args) {
    StandardStreams streams = StandardStreams.of(line.getCommandSpec());
    StringWriter help = new StringWriter();
    line.setOut(new PrintWriter(help))
        .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Duration.class, new DurationConverter());
    try {
      int status = new CommandLine.RunLast().execute(line.parseArgs(args));
      line.getOut().flush();
      if (!help.toString().isEmpty()) {
        streams.printOut(help.toString().stripTrailing());
      }
      return status;
    } catch (CommandLine.ExecutionException e) {
      return report(Objects.requireNonNullElse(e.getCause(), e), streams);
    } catch (RuntimeException | Error e) {
      return report(e, streams);
    } finally {
      streams.eraseStatus();
    }
  }

  private static int report(Throwable failure, StandardStreams streams) {
    if (failure instanceof ParameterException wrong) {
      say(explain(wrong), streams);
      return WRONG_USAGE;
    } else if (failure instanceof UsageException) {
      say(String.valueOf(failure.getMessage()), streams);
      return WRONG_USAGE;
    }
    if (!(failure instanceof FailureException) || failure.getCause() != null) {
      LogRedirect.trace(failure);
    }
    say(describe(failure) + LogRedirect.pointer(), streams);
    return FAILED;
  }

  private static String describe(Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      return "out of memory ("
          + failure.getMessage()
          + "); set the heap's size with, for example, EVENKEEL_JAVA_OPTS=-Xmx16g";
    }
    return failure instanceof FailureException
        ? String.valueOf(failure.getMessage())
        : "failed: " + failure;
  }

  private static String explain(ParameterException wrong) {
    String message = String.valueOf(wrong.getMessage()).replaceFirst("^Error: ", "");
    CommandSpec command = wrong.getCommandLine().getCommandSpec();
    if (wrong instanceof UnmatchedArgumentException unmatched
        && !unmatched.isUnknownOption()
        && !unmatched.getUnmatched().isEmpty()
        && !command.subcommands().isEmpty()) {
      message =
          "unknown command "
              + TerminalText.quote(unmatched.getUnmatched().get(0))
              + ": use one of "
              + String.join(", ", command.subcommands().keySet());
    }
    return message + " (see '" + command.qualifiedName() + " --help')";
  }

  private static void say(String message, StandardStreams streams) {
    streams.printErr("evenkeel: " + TerminalText.printable(message));
  }
}
