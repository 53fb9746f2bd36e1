package io.evenkeel.cli.internal.store;

import io.evenkeel.bridge.internal.inspect.StoreInspector;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code evenkeel store list}. */
@Command(
    name = "list",
    description =
        "List a store's operators, and one operator's largest keys. It reads all of them.",
    footer =
        "%nExample: evenkeel store list orders/count --store jdbc:postgresql://db/streams?user=storm")
final class StoreListCommand extends DatabaseCommand {
  private static final Comparator<StoreInspector.KeySize> LARGEST_FIRST =
      Comparator.comparingLong(StoreInspector.KeySize::bytes)
          .reversed()
          .thenComparing(StoreInspector.KeySize::key);

  @Parameters(arity = "0..1", paramLabel = "TOPOLOGY[/OPERATOR]", description = "Default: all.")
  private String name = "";

  @Option(names = "--limit", paramLabel = "N", description = "Keys to list (default: 20).")
  private int limit = 20;

  record Holdings(
      List<StoreInspector.OperatorSummary> operators, List<StoreInspector.KeySize> largestKeys) {}

  @Override
  void run(StoreInspector store) throws IOException {
    if (limit < 0) {
      throw new UsageException("--limit must be 0 or more");
    }
    String[] parts = name.split("/", 2);
    Queue<StoreInspector.KeySize> largest = new PriorityQueue<>(LARGEST_FIRST.reversed());
    List<StoreInspector.OperatorSummary> operators =
        store.list(
            (topology, operator) ->
                name.isEmpty()
                    || (topology.equals(parts[0])
                        && (parts.length == 1 || operator.equals(parts[1]))),
            key -> {
              if (parts.length == 2 && largest.add(key) && largest.size() > limit) {
                largest.remove();
              }
            });
    if (operators.isEmpty() && !name.isEmpty()) {
      throw new UsageException("the store has no state of " + TerminalText.quote(name));
    }
    Holdings holdings = new Holdings(operators, largest.stream().sorted(LARGEST_FIRST).toList());
    output.result(holdings, operators.isEmpty() ? "The store is empty." : text(holdings));
  }

  private static String text(Holdings holdings) {
    TextTable operators =
        new TextTable(
            "operator", "topology is", "submitted", "keys", "bytes", "format", "old values");
    for (StoreInspector.OperatorSummary each : holdings.operators()) {
      operators.row(
          each.topology() + "/" + each.operator(),
          each.activity(),
          each.submitted(),
          figure(each.keys()),
          figure(each.bytes()),
          each.format(),
          figure(each.oldValues()));
    }
    TextTable keys = new TextTable("largest keys", "bytes");
    holdings.largestKeys().forEach(key -> keys.row(key.key(), figure(key.bytes())));
    return operators + (holdings.largestKeys().isEmpty() ? "" : "\n\n" + keys);
  }

  private static String figure(long count) {
    return AmountFormats.fixed((double) count, 0);
  }
}
