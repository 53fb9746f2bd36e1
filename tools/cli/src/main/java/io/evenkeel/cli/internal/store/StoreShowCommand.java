package io.evenkeel.cli.internal.store;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.bridge.internal.inspect.StoreInspector;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code evenkeel store show}. */
@Command(
    name = "show",
    description = "Show one key's stored state.",
    footer = "%nExample: evenkeel store show orders/count ATL --store jdbc:h2:./state")
final class StoreShowCommand extends DatabaseCommand {
  private static final int MAX_CHARACTERS = 2000;

  @Parameters(index = "0", paramLabel = "TOPOLOGY/OPERATOR", description = "Whose key it is.")
  private String name = "";

  @Parameters(
      index = "1",
      paramLabel = "KEY",
      description = "As 'store list' writes it: ATL, 42, '[a, 7]', or a shard's number.")
  private String key = "";

  @Override
  void run(StoreInspector store) throws IOException {
    String[] parts = name.split("/", 2);
    if (parts.length < 2) {
      throw new UsageException(TerminalText.quote(name) + " is not TOPOLOGY/OPERATOR");
    } else if (!store.has(parts[0], parts[1])) {
      throw new UsageException("the store has no state of " + TerminalText.quote(name));
    }
    StoreInspector.KeyDetail found =
        store
            .show(parts[0], parts[1], key)
            .orElseThrow(
                () ->
                    new FailureException(
                        TerminalText.quote(name) + " has no key " + TerminalText.quote(key)));
    List<String> lines = new ArrayList<>();
    lines.add(
        "key:         %s (%s, bucket %d)".formatted(found.key(), found.type(), found.bucket()));
    lines.add("last tuple:  in the interval from " + found.lastTuple());
    if (found.problem() == null) {
      lines.add("state:       " + shortened(new ObjectMapper().writeValueAsString(found.state())));
    } else {
      lines.add("state:       not shown, as " + found.problem());
      Optional.ofNullable(found.hex())
          .ifPresent(hex -> lines.add("bytes:       " + shortened(hex)));
    }
    if (found.idBytes() > 0) {
      lines.add("tuples' ids: " + AmountFormats.count(found.idBytes(), "byte"));
    }
    output.result(found, String.join("\n", lines.stream().map(TerminalText::printable).toList()));
  }

  private static String shortened(String text) {
    return text.length() <= MAX_CHARACTERS
        ? text
        : text.substring(0, MAX_CHARACTERS) + "... (--json has all of it)";
  }
}
