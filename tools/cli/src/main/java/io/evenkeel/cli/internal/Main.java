package io.evenkeel.cli.internal;

import io.evenkeel.bench.internal.BenchCommand;
import io.evenkeel.cli.internal.analyze.AnalyzeCommand;
import io.evenkeel.cli.internal.entry.CommandRunner;
import io.evenkeel.cli.internal.entry.RootCommand;
import io.evenkeel.cli.internal.plan.PlanCommand;
import io.evenkeel.cli.internal.run.DemoCommand;
import io.evenkeel.cli.internal.run.RunCommand;
import io.evenkeel.cli.internal.sim.SimCommand;
import io.evenkeel.cli.internal.store.StoreCommand;
import io.evenkeel.common.internal.console.StandardStreams;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;

/** The full {@code evenkeel} command. */
public final class Main {
  /** The commands that the controller's archive lacks. */
  private static final List<Class<?>> TOOLS =
      List.of(
          DemoCommand.class,
          RunCommand.class,
          SimCommand.class,
          AnalyzeCommand.class,
          PlanCommand.class,
          BenchCommand.class,
          StoreCommand.class);

  private Main() {}

  public static void main(String[] args) {
    CommandRunner.runAndExit(args, TOOLS);
  }

  /** Runs a command in this JVM and gives its exit status. */
  public static int run(String[] args, InputStream in, PrintStream out, PrintStream err) {
    return run(args, new StandardStreams(in, out, err, false));
  }

  static int run(String[] args, StandardStreams streams, Object... moreCommands) {
    CommandLine line = commands(streams);
    Arrays.stream(moreCommands).forEach(line::addSubcommand);
    return CommandRunner.run(line, args);
  }

  static CommandLine commands(StandardStreams streams) {
    return RootCommand.with(TOOLS, streams);
  }
}
