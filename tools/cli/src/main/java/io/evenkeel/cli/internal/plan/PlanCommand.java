package io.evenkeel.cli.internal.plan;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;
import static io.evenkeel.common.internal.console.AmountFormats.rounded;

import io.evenkeel.cli.internal.input.InputOptions;
import io.evenkeel.cli.internal.options.BalancingOptions;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.snapshot.KeySnapshot;
import io.evenkeel.sim.internal.snapshot.PlanScore;
import io.evenkeel.sim.internal.snapshot.ReplannedSnapshot;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code evenkeel plan}. */
@Command(name = "plan", description = "Plan one migration for a snapshot of keys.")
public final class PlanCommand implements Runnable {
  private static final int HOT_KEYS_SHOWN = 5;

  @Parameters(
      paramLabel = "SNAPSHOT",
      description = "Columns key, cost and state; optionally task, home and bucket. - is stdin.")
  private String file = "";

  @Option(
      names = "--out",
      order = 1,
      paramLabel = "FILE",
      description = "Write each key's task and home after the plan (.jsonl, .csv or .tsv).")
  private @Nullable Path out;

  @Mixin private final BalancingOptions balancing = new BalancingOptions();
  @Mixin private final InputOptions input = new InputOptions();
  @Mixin private final CommandOutput output = new CommandOutput();

  @Override
  public void run() {
    OutFile outFile = out == null ? null : OutFile.check(out, file);
    KeySnapshot snapshot = SnapshotReader.read(input.file(file), balancing.tasks(), output::warn);
    warnOfSurprises(snapshot);
    ReplannedSnapshot replanned = new ReplannedSnapshot(snapshot, balancing.settings());
    if (outFile != null) {
      outFile.writeRows(
          List.of("key", "task", "home"),
          rows -> {
            for (int i = 0; i < snapshot.size(); i++) {
              rows.add(snapshot.key(i), replanned.taskOf(i), replanned.homeOf(i));
            }
          });
    }
    PlanScore score = replanned.score();
    output.result(score, describe(score, snapshot.tableSize()));
  }

  private void warnOfSurprises(KeySnapshot snapshot) {
    if (!balancing.given("--tasks") && !snapshot.hasKeysOn(snapshot.tasks() - 1)) {
      output.warn("planning for " + snapshot.tasks() + " tasks; --tasks N sets their number");
    }
    if (snapshot.tableSize() > balancing.settings().maxTableSize()) {
      output.warn(
          count(snapshot.tableSize(), "key")
              + " away from home is more than --table-max allows; if the snapshot comes from"
              + " another hash, give its tasks in a home column too");
    }
  }

  private String describe(PlanScore score, int tableBefore) {
    String table =
        new TextTable("", "before", "after")
            .row("imbalance", fixed(score.imbalanceBefore(), 3), fixed(score.imbalance(), 3))
            .row("table entries", fixed(tableBefore, 0), fixed(score.tableSize(), 0))
            .toString();
    String algorithm =
        score.sigma() == null
            ? score.algorithm()
            : "readj (a reconstruction; best sigma " + score.sigma() + ")";
    double percent = score.totalState() == 0 ? 0 : 100 * score.movedState() / score.totalState();
    return String.join(
        "\n",
        count(score.keys(), "key")
            + " on "
            + count(score.tasks(), "task")
            + ", planned by "
            + algorithm
            + " in "
            + fixed(score.planMillis(), 0)
            + " ms",
        "",
        table,
        "",
        "Moves "
            + count(score.movedKeys(), "key")
            + (score.movedBuckets() == 0 ? "" : " and " + count(score.movedBuckets(), "bucket"))
            + ", with state "
            + rounded(score.movedState())
            + " ("
            + fixed(percent, 2)
            + "% of all; the lower bound for balance is "
            + rounded(score.lowerBound())
            + ").",
        verdict(score));
  }

  private String verdict(PlanScore score) {
    PlanSettings settings = balancing.settings();
    String overrun =
        score.tableFits() ? "" : " The table is over its limit, which this algorithm ignores.";
    if (score.balanced()) {
      return "Balanced." + overrun;
    } else if (score.tooHot().isEmpty()) {
      return "Not balanced: no plan was found within "
          + rounded(1 + settings.tolerance())
          + ". The keys may be too coarse, or --table-max too low."
          + overrun;
    }
    int unshown = score.tooHot().size() - HOT_KEYS_SHOWN;
    return "Not balanced: no plan gets below "
        + fixed(score.floor(), 2)
        + ". Heavier than a task's share: "
        + score.tooHot().stream()
            .limit(HOT_KEYS_SHOWN)
            .map(TerminalText::quote)
            .collect(Collectors.joining(", "))
        + (unshown > 0 ? " and " + unshown + " more." : ".")
        + overrun;
  }
}
