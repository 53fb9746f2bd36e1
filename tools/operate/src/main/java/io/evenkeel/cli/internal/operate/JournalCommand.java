package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.controller.internal.http.JournalView;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code evenkeel journal}. */
@Command(
    name = "journal",
    description = "List what the controller's journal holds, by topology, and until when.",
    footer = {
      "%nAll topologies:          evenkeel journal",
      "Each submission of one:  evenkeel journal words"
    })
public final class JournalCommand extends ClientCommand {
  @Parameters(arity = "0..1", paramLabel = "TOPOLOGY", description = "Default: all.")
  private @Nullable String name;

  JournalCommand() {}

  @Override
  void run(ControllerClient client) {
    JournalView all = client.get("/api/v1/journal", JournalView.class);
    if (name == null) {
      output.result(
          all, all.topologies().isEmpty() ? "The journal is empty." : overview(all).toString());
      return;
    }
    JournalView.Topology one =
        all.topologies().stream()
            .filter(topology -> Objects.equals(name, topology.name()))
            .findAny()
            .orElseThrow(
                () ->
                    new UsageException(
                        "the journal holds nothing of a topology "
                            + TerminalText.quote(String.valueOf(name))));
    output.result(new JournalView(all.keepMillis(), List.of(one)), detail(one).toString());
  }

  private static TextTable overview(JournalView all) {
    TextTable table =
        new TextTable(
            "topology",
            "submissions",
            "connected",
            "events",
            "size",
            "last written",
            "next to leave");
    for (JournalView.Topology topology : all.topologies()) {
      List<JournalView.Journal> journals = topology.journals();
      table.row(
          Objects.requireNonNullElse(topology.name(), "(unknown)"),
          submissions(journals.stream()),
          submissions(journals.stream().filter(one -> one.leavesMillis() == null)),
          AmountFormats.fixed(
              (double) journals.stream().mapToLong(JournalView.Journal::events).sum(), 0),
          ByteSizes.text(journals.stream().mapToLong(JournalView.Journal::bytes).sum()),
          time(journals.get(0).writtenMillis()),
          journals.stream()
              .map(JournalView.Journal::leavesMillis)
              .filter(Objects::nonNull)
              .min(Long::compare)
              .map(JournalCommand::time)
              .orElse("-"));
    }
    return table;
  }

  private static TextTable detail(JournalView.Topology topology) {
    TextTable table =
        new TextTable(
            "submission", "operator", "events", "snapshots", "size", "last written", "leaves");
    for (JournalView.Journal one : topology.journals()) {
      Long leaves = one.leavesMillis();
      table.row(
          String.valueOf(one.submission()),
          String.valueOf(one.operator()),
          one.events(),
          one.snapshots(),
          ByteSizes.text(one.bytes()),
          time(one.writtenMillis()),
          leaves == null ? "not while connected" : time(leaves));
    }
    return table;
  }

  private static long submissions(Stream<JournalView.Journal> journals) {
    return journals
        .map(one -> Objects.requireNonNullElse(one.submission(), one.address()))
        .distinct()
        .count();
  }

  private static String time(long millis) {
    return Instant.ofEpochSecond(millis / 1000).toString();
  }
}
