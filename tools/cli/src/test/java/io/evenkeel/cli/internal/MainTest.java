package io.evenkeel.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.cli.internal.options.BalancingOptions;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.StandardStreams;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

class MainTest {
  @Command(name = "probe")
  static final class Probe implements Runnable {
    @Mixin CommandOutput output;
    @Mixin BalancingOptions balancing;

    @Option(names = "--interval")
    Duration interval = Duration.ZERO;

    private final Consumer<Probe> work;

    Probe(Consumer<Probe> work) {
      this.work = work;
    }

    @Override
    public void run() {
      work.accept(this);
    }
  }

  @Test
  void everyCommandHasHelp() {
    StandardStreams none = new StandardStreams(System.in, System.out, System.err, false);
    for (String name : Main.commands(none).getSubcommands().keySet()) {
      assertThat(CliRun.run("help", name).out()).contains("Usage: evenkeel " + name);
    }
    CliRun help = run(probe -> {}, "--help");
    assertThat(help.status()).isZero();
    assertThat(help.out()).contains("--tasks", "default: " + PlanSettings.DEFAULTS.algorithm());
  }

  @Test
  void versionIsTheBuilds() {
    assertThat(CliRun.run("--version").out()).matches("evenkeel \\d+\\.\\d+\\S*\\R");
  }

  @Test
  void missingOrUnknownCommandIsWrongUsage() {
    CliRun.run().assertRefused("evenkeel --help");
    CliRun.run("rnu").assertRefused("unknown command 'rnu'");
  }

  @Test
  void jsonLeavesOneObjectOnStandardOutput() {
    Consumer<Probe> work =
        probe -> {
          probe.output.text("so far");
          probe.output.warn("careful");
          probe.output.result(Map.of("events", 3), "3 events");
        };
    assertThat(run(work, "--json").json().get("events").asInt()).isEqualTo(3);
    assertThat(run(work)).isEqualTo(new CliRun(0, "so far\n3 events\n", "warning: careful\n"));
  }

  @Test
  void wrongInputIsOneLineWhateverTheInputHeld() {
    run(throwing(UsageException.at("a.csv", 7, "bad\nkey\033[2J")))
        .assertRefused("a.csv, line 7: bad\\nkey\\u001b[2J");
  }

  @Test
  void failuresAndBugsExitWithOne() {
    assertThat(run(throwing(new FailureException("counts differ"))))
        .isEqualTo(new CliRun(1, "", "evenkeel: counts differ\n"));
    CliRun bug = run(throwing(new IllegalStateException("oops")));
    assertThat(bug.status()).isEqualTo(1);
    assertThat(bug.err()).hasLineCount(1).contains("oops");
  }

  @Test
  void balancingOptionsGiveTheSettings() {
    List<Probe> seen = new ArrayList<>();
    run(seen::add);
    run(
        seen::add,
        "--tasks 4 --theta 0 --beta 2 --window 3 --table-max 9 --degree 0 --algorithm llfd --interval 1d"
            .split(" "));
    assertThat(seen.get(0).balancing.settings()).isEqualTo(PlanSettings.DEFAULTS);
    assertThat(seen.get(0).balancing.given("--tasks")).isFalse();
    assertThat(seen.get(1).balancing.settings())
        .isEqualTo(new PlanSettings(Algorithm.named("llfd"), 0, 2, 9, 0));
    assertThat(seen.get(1).balancing.given("--tasks")).isTrue();
    assertThat(seen.get(1).balancing.tasks()).isEqualTo(4);
    assertThat(seen.get(1).balancing.window()).isEqualTo(3);
    assertThat(seen.get(1).interval).hasDays(1);
  }

  @ParameterizedTest
  @CsvSource({
    "--tasks,0,1 to 4096",
    "--tasks,4097,1 to 4096",
    "--theta,NaN,0 or more",
    "--beta,-1,0 or more",
    "--window,0,whole number",
    "--table-max,-1,whole number",
    "--degree,3,power of two",
    "--algorithm,best,mixed",
    "--interval,10,500ms",
    "--unheard-of,1,Unknown option"
  })
  void badOptionIsNamedWithWhatItTakes(String option, String value, String hint) {
    run(probe -> {}, option, value).assertRefused(option, hint);
  }

  private static Consumer<Probe> throwing(RuntimeException failure) {
    return probe -> {
      throw failure;
    };
  }

  private static CliRun run(Consumer<Probe> work, String... options) {
    Object[] args = Stream.concat(Stream.of("probe"), Arrays.stream(options)).toArray();
    return CliRun.runWith(List.of(new Probe(work)), "", args);
  }
}
