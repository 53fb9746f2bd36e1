package io.evenkeel.cli.internal.operate;

import io.evenkeel.cli.internal.Amounts;
import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.client.ControllerClient;
import io.evenkeel.controller.internal.http.Views;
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
    Views.Migrations past = client.get(path + "/migrations", Views.Migrations.class);
    TextTable table = new TextTable("started", "from epoch", "took", "keys", "state", "outcome");
    for (Views.Migration one : past.migrations()) {
      table.row(
          Instant.ofEpochSecond(one.startedMillis() / 1000),
          one.epoch(),
          Amounts.fixed((double) one.durationMillis(), 0) + " ms",
          Amounts.fixed((double) one.keys(), 0),
          Sizes.text(one.bytes()),
          one.abortCause() == null ? "committed" : "aborted: " + one.abortCause());
    }
    output.result(
        past, past.migrations().isEmpty() ? name() + " has had no migration." : table.toString());
  }
}
