package io.evenkeel.cli.internal.sim;

import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.sim.internal.scenario.BundledScenarios;
import io.evenkeel.sim.internal.scenario.RandomScenario;
import io.evenkeel.sim.internal.scenario.Scenario;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code evenkeel sim}. */
@Command(
    name = "sim",
    description = "Test the protocol under faults, in a simulation that a seed replays exactly.",
    subcommands = {
      SimCommand.ListScenarios.class,
      SimCommand.RunOne.class,
      SimCommand.Explore.class
    })
public final class SimCommand {
  SimCommand() {}

  record Entry(String name, String summary) {}

  /** What {@code list --json} prints. */
  record Listing(List<Entry> scenarios) {}

  @Command(name = "list", description = "List the scenarios that come with Evenkeel.")
  static final class ListScenarios implements Runnable {
    @Mixin private CommandOutput output = new CommandOutput();

    @Override
    public void run() {
      List<Entry> entries =
          BundledScenarios.names().stream()
              .map(name -> new Entry(name, BundledScenarios.named(name).summary()))
              .toList();
      TextTable table = new TextTable("scenario", "what it shows");
      entries.forEach(entry -> table.row(entry.name(), entry.summary()));
      output.result(new Listing(entries), table.toString());
    }
  }

  @Command(
      name = "run",
      description = "Run one scenario, and check every promise.",
      footer = "%nExample: evenkeel sim run lost-marker --seed 7 --trace trace.txt")
  static final class RunOne implements Callable<Integer> {
    @Parameters(
        paramLabel = "NAME|FILE",
        description =
            "A name from 'sim list', a file, or 'random' for the one that the seed draws.")
    private String name = "";

    @Option(names = "--seed", paramLabel = "N", description = "Decides all chance (default: 1).")
    private long seed = 1;

    @Option(names = "--trace", paramLabel = "FILE", description = "Write all that happens.")
    private @Nullable Path trace;

    @Mixin private CommandOutput output = new CommandOutput();

    @Override
    public Integer call() {
      Scenario scenario = ScenarioFinder.find(name, seed);
      OutFile file = trace == null ? null : OutFile.check(trace, name);
      try (SimRunReport runs = new SimRunReport(name)) {
        if (file == null) {
          runs.run(scenario, seed, line -> {});
        } else {
          StringBuilder lines = new StringBuilder();
          runs.run(scenario, seed, line -> lines.append(line).append('\n'));
          file.write(writer -> writer.append(lines));
        }
        return runs.report(output);
      }
    }
  }

  @Command(
      name = "explore",
      description = "Run a random scenario for each of many seeds.",
      footer = "%nExample: evenkeel sim explore --seeds 1000")
  static final class Explore implements Callable<Integer> {
    @Option(names = "--seeds", paramLabel = "N", required = true, description = "How many to run.")
    private int seeds;

    @Option(names = "--from", paramLabel = "N", description = "The first seed (default: 1).")
    private long from = 1;

    @Mixin private CommandOutput output = new CommandOutput();

    @Override
    public Integer call() {
      if (seeds < 1) {
        throw new UsageException("--seeds must be 1 or more, not " + seeds);
      }
      try (SimRunReport runs = new SimRunReport(ScenarioFinder.RANDOM)) {
        try (ProgressLine progress = output.progress()) {
          for (int done = 0; done < seeds; done++) {
            runs.run(RandomScenario.of(from + done), from + done, line -> {});
            progress.update(() -> runs.progress(seeds));
          }
        }
        return runs.report(output);
      }
    }
  }
}
