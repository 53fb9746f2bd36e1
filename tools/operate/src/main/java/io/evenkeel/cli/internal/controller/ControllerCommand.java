package io.evenkeel.cli.internal.controller;

import com.typesafe.config.ConfigFactory;
import io.evenkeel.common.internal.client.CredentialOptions;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.controller.internal.NodeStartException;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.controller.internal.node.NodeRestarter;
import io.evenkeel.controller.internal.node.NodeSecurity;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.controller.internal.node.NodeTls;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
      "On a network: EVENKEEL_TOKEN=... evenkeel controller --host 0.0.0.0 --tls-keystore node.p12",
      "Each of three: evenkeel controller --port 7421 --database jdbc:postgresql://db/evenkeel \\",
      "                 --seed-nodes 127.0.0.1:7420,127.0.0.1:7421,127.0.0.1:7422"
    })
public final class ControllerCommand implements Runnable {
  private static final Path DEFAULT_DATA = Path.of("evenkeel-data");

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Listen here (default: 127.0.0.1). Beyond loopback, it needs a token.")
  private String host = "127.0.0.1";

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
      names = "--keep-ended",
      paramLabel = "TIME",
      description = "Delete a submission's journal after this long without a worker (default: 7d).")
  private @Nullable Duration keepEnded;

  @Option(
      names = "--seed-nodes",
      paramLabel = "HOST:PORT[,...]",
      arity = "1..*",
      description = "The cluster's nodes by HTTP port, in the same order on each.")
  private List<String> seeds = new ArrayList<>();

  @Option(
      names = "--tls-keystore",
      paramLabel = "FILE",
      description = "A PKCS #12 key for HTTPS, and for mutual TLS between nodes.")
  private @Nullable Path keyStore;

  @Option(
      names = "--tls-password-file",
      paramLabel = "FILE",
      description = "Read its password from here, not from EVENKEEL_TLS_PASSWORD.")
  private @Nullable Path passwordFile;

  @Mixin private CredentialOptions credentials = new CredentialOptions();
  @Mixin private CommandOutput output = new CommandOutput();

  ControllerCommand() {}

  /** What {@code --json} prints. */
  record Started(String url, String journal) {}

  @Override
  public void run() {
    NodeSettings settings = settings();
    if (!settings.address().loopback() && keyStore == null) {
      output.warn("without --tls-keystore, the token and migrating state travel unencrypted");
    }
    try (NodeRestarter keeper = new NodeRestarter(settings, output::note)) {
      Runtime.getRuntime().addShutdownHook(new Thread(keeper::close, "evenkeel-exit"));
      keeper.run(
          node ->
              output.result(
                  new Started(node.url().toString(), settings.database().toString()),
                  "The controller is up at %s, with its journal in %s"
                      .formatted(node.url(), settings.database())));
    } catch (NodeStartException e) {
      throw new FailureException(String.valueOf(e.getMessage()), e);
    }
  }

  private NodeSecurity access() {
    ControllerCredentials given = credentials.credentials();
    if (keyStore == null) {
      if (passwordFile != null) {
        throw new UsageException("--tls-password-file needs --tls-keystore");
      }
      return new NodeSecurity(given.token(), null);
    }
    String password =
        passwordFile != null
            ? CredentialOptions.secretIn(passwordFile)
            : System.getenv().getOrDefault("EVENKEEL_TLS_PASSWORD", "");
    return new NodeSecurity(
        given.token(), NodeTls.load(keyStore, password.toCharArray(), given.trusted()));
  }

  private NodeSettings settings() {
    if (data != null && database != null) {
      throw new UsageException("give --data or --database, not both");
    }
    NodeSettings settings;
    try {
      settings =
          new NodeSettings(
              new NodeAddress(host, port),
              seeds.isEmpty() ? List.of() : NodeAddress.parse(String.join(",", seeds)),
              database != null
                  ? JournalDatabase.at(database)
                  : JournalDatabase.inFolder(Objects.requireNonNullElse(data, DEFAULT_DATA)),
              ConfigFactory.empty(),
              access());
      if (keepEnded != null) {
        settings = settings.keepingEnded(keepEnded);
      }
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
