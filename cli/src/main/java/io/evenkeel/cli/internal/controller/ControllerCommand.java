package io.evenkeel.cli.internal.controller;

import com.typesafe.config.ConfigFactory;
import io.evenkeel.cli.internal.FailureException;
import io.evenkeel.cli.internal.Output;
import io.evenkeel.cli.internal.UsageException;
import io.evenkeel.controller.internal.StartFailure;
import io.evenkeel.controller.internal.journal.Database;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.controller.internal.node.NodeKeeper;
import io.evenkeel.controller.internal.node.NodeSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code evenkeel controller}. */
@Command(
    name = "controller",
    description = "Run a controller node until it is interrupted.",
    footer = {
      "%nOne node:     evenkeel controller",
      "Each of three: evenkeel controller --port 7421 --database jdbc:postgresql://db/evenkeel \\",
      "                 --seed-nodes 127.0.0.1:7420,127.0.0.1:7421,127.0.0.1:7422"
    })
public final class ControllerCommand implements Runnable {
  private static final Path DEFAULT_DATA = Path.of("evenkeel-data");

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port (default: 7420). In a cluster, nodes also use N + 10000.")
  private int port = 7420;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Keep the journal in an H2 file here (default: evenkeel-data).")
  private @Nullable Path data;

  @Option(
      names = "--database",
      paramLabel = "JDBC_URL",
      description = "Keep the journal in PostgreSQL, as a cluster must.")
  private @Nullable String database;

  @Option(
      names = "--seed-nodes",
      paramLabel = "HOST:PORT[,...]",
      arity = "1..*",
      description = "The cluster's nodes by HTTP port, in the same order on each.")
  private List<String> seeds = new ArrayList<>();

  @Mixin private Output output = new Output();

  ControllerCommand() {}

  @Override
  public void run() {
    NodeSettings settings = settings();
    try (NodeKeeper keeper = new NodeKeeper(settings, output::note)) {
      Runtime.getRuntime().addShutdownHook(new Thread(keeper::close, "evenkeel-exit"));
      keeper.run(
          node ->
              output.result(
                  Map.of("url", node.url(), "journal", settings.database().toString()),
                  "The controller is up at %s, with its journal in %s"
                      .formatted(node.url(), settings.database())));
    } catch (StartFailure e) {
      throw new FailureException(String.valueOf(e.getMessage()), e);
    }
  }

  private NodeSettings settings() {
    if (data != null && database != null) {
      throw new UsageException("give --data or --database, not both");
    }
    NodeSettings settings;
    try {
      settings =
          new NodeSettings(
              new NodeAddress("127.0.0.1", port),
              seeds.isEmpty() ? List.of() : NodeAddress.parse(String.join(",", seeds)),
              database != null
                  ? Database.at(database)
                  : Database.inFolder(Objects.requireNonNullElse(data, DEFAULT_DATA)),
              ConfigFactory.empty());
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()), e);
    }
    if (settings.clustered() && !settings.database().shared()) {
      throw new UsageException(
          "the nodes of a cluster must share a journal: give each the same --database"
              + " jdbc:postgresql://...");
    }
    return settings;
  }
}
