package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.controller.internal.coordinator.Places;
import io.evenkeel.controller.internal.http.KeyType;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code evenkeel locate}. */
@Command(
    name = "locate",
    description = "Show which task a key lives on.",
    footer = {
      "%nA string:    evenkeel locate words/count the",
      "A number:    evenkeel locate shop/orders 42 --type number",
      "Two fields:  evenkeel locate air/routes '[\"ATL\", 7]' --type json"
    })
public final class LocateCommand extends OperatorCommand {
  @Parameters(
      index = "1",
      paramLabel = "KEY",
      description = "Put -- before one that starts with -.")
  private String key = "";

  @Option(
      names = "--type",
      order = 1,
      paramLabel = "TYPE",
      description = "One of ${COMPLETION-CANDIDATES} (default: string).")
  private KeyType type = KeyType.STRING;

  LocateCommand() {}

  @Override
  void run(ControllerClient client, String path) {
    String query = "/key?type=" + type + "&key=" + ControllerClient.encode(key);
    Places.Place place = client.get(path + query, Places.Place.class);
    String by =
        place.task() == place.home()
            ? "its home"
            : "by the table; its home is task " + place.home();
    output.result(
        place,
        "%s lives on task %d (%s), in bucket %d, at epoch %d.%s"
            .formatted(
                TerminalText.quote(place.key()),
                place.task(),
                by,
                place.bucket(),
                place.epoch(),
                place.splitOver().isEmpty()
                    ? ""
                    : " It is split over tasks " + StatusCommand.ranges(place.splitOver()) + "."));
  }
}
