package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.http.ApiViews;
import java.time.Instant;
import picocli.CommandLine.Command;

/** {@code evenkeel history}. */
@Command(
    name = "history",
    description = "List an operator's last 100 migrations, newest first.",
    footer = "%nExample:  evenkeel history words/count")
public final class HistoryCommand extends OperatorCommand {
  HistoryCommand() {}

  @Override
  void run(ControllerClient client, String path) {
    ApiViews.Migrations past = client.get(path + "/migrations", ApiViews.Migrations.class);
    TextTable table = new TextTable("started", "from epoch", "took", "keys", "state", "outcome");
    for (ApiViews.Migration one : past.migrations()) {
      table.row(
          Instant.ofEpochSecond(one.startedMillis() / 1000),
          one.epoch(),
          AmountFormats.fixed((double) one.durationMillis(), 0) + " ms",
          AmountFormats.fixed((double) one.keys(), 0),
          ByteSizes.text(one.bytes()),
          one.abortCause() == null ? "committed" : "aborted: " + one.abortCause());
    }
    output.result(
        past, past.migrations().isEmpty() ? name() + " has had no migration." : table.toString());
  }
}
