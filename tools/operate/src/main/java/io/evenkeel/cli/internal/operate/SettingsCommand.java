package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.http.ApiViews;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.protocol.internal.stats.Algorithm;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code evenkeel settings}. */
@Command(
    name = "settings",
    description = "Show an operator's settings, or change them while it runs.",
    footer = {
      "%nShow:    evenkeel settings words/count",
      "Change:  evenkeel settings words/count --theta 0.05 --bytes-per-second 8MiB"
    })
public final class SettingsCommand extends OperatorCommand {
  @Option(
      names = "--theta",
      order = 1,
      paramLabel = "X",
      description = "Tolerance: a task may carry 1 + X times the mean.")
  private @Nullable Double tolerance;

  @Option(
      names = "--algorithm",
      order = 2,
      paramLabel = "NAME",
      description = "One of ${COMPLETION-CANDIDATES}.")
  private @Nullable Algorithm algorithm;

  @Option(
      names = "--table-max",
      order = 3,
      paramLabel = "N",
      description = "The most entries in the routing table.")
  private @Nullable Integer maxTableSize;

  @Option(
      names = "--bytes-per-second",
      order = 4,
      paramLabel = "SIZE",
      converter = ByteSizes.class,
      description = "How fast state may migrate, such as 8MiB; 0 for no limit.")
  private @Nullable Long bytesPerSecond;

  @Option(
      names = "--mode",
      order = 5,
      paramLabel = "MODE",
      description = "Move keys when it pays (automatic), when asked (manual), or never (observe).")
  private LiveSettings.@Nullable Mode mode;

  SettingsCommand() {}

  @Override
  void run(ControllerClient client, String path) {
    LiveSettings.Change change =
        new LiveSettings.Change(tolerance, algorithm, maxTableSize, bytesPerSecond, mode);
    ApiViews.Settings now =
        change.equals(new LiveSettings.Change(null, null, null, null, null))
            ? client.get(path + "/settings", ApiViews.Settings.class)
            : client.send("PATCH", path + "/settings", change, ApiViews.Settings.class);
    long rate = now.bytesPerSecond();
    output.result(
        now,
        new TextTable("setting", "value")
            .row("theta", AmountFormats.rounded(now.tolerance()))
            .row("algorithm", now.algorithm())
            .row("table-max", now.maxTableSize())
            .row("bytes-per-second", rate == 0 ? "no limit" : ByteSizes.text(rate))
            .row("mode", now.mode())
            .toString());
  }
}
