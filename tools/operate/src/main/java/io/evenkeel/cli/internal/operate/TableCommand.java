package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.coordinator.Places;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** {@code evenkeel table}. */
@Command(
    name = "table",
    description = "List the keys that live away from their homes.",
    footer = "%nExample:  evenkeel table words/count --json")
public final class TableCommand extends OperatorCommand {
  private static final int TRIES = 10;

  TableCommand() {}

  @Override
  void run(ControllerClient client, String path) {
    Places.Page whole =
        Stream.generate(() -> read(client, path))
            .limit(TRIES)
            .flatMap(Optional::stream)
            .findFirst()
            .orElseThrow(() -> new FailureException("the table keeps changing; try again"));
    TextTable table = new TextTable("key", "task", "home", "bucket");
    whole.entries().forEach(at -> table.row(at.key(), at.task(), at.home(), at.bucket()));
    String total =
        AmountFormats.count(whole.total(), "key") + " in the table at epoch " + whole.epoch();
    output.result(whole, whole.total() == 0 ? total : table + "\n\n" + total);
  }

  /** All pages, unless a migration commits between two of them. */
  private static Optional<Places.Page> read(ControllerClient client, String path) {
    Places.Page first = client.get(path + "/table", Places.Page.class);
    List<Places.Place> entries = new ArrayList<>(first.entries());
    while (entries.size() < first.total()) {
      Places.Page next = client.get(path + "/table?offset=" + entries.size(), Places.Page.class);
      if (next.epoch() != first.epoch() || next.entries().isEmpty()) {
        return Optional.empty();
      }
      entries.addAll(next.entries());
    }
    return Optional.of(new Places.Page(first.epoch(), first.total(), 0, entries));
  }
}
