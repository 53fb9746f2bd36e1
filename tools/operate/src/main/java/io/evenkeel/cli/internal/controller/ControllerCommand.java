package io.evenkeel.cli.internal.controller;

import com.typesafe.config.ConfigFactory;
import io.evenkeel.common.internal.client.CredentialOptions;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.LogRedirect;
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
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code evenkeel controller}. */
@Command(
    name = "controller",
    description = "Run a controller node until it is interrupted.",
    footer = {
      "%nOne node:     evenkeel controller",
      "On a network: EVENKEEL_TOKEN=... evenkeel controller --host 0.0.0.0 --tls-keystore node.p12",
      "Each of three: evenkeel controller --port 7421 --database jdbc:postgresql://db/evenkeel \\",
      "                 --seed-nodes 127.0.0.1:7420,127.0.0.1:7421,127.0.0.1:7422",
      "%nEach option can also be a variable, as EVENKEEL_SEED_NODES, or a line in the --config file, as",
      "'seed-nodes = ...'. The command line wins over a variable, and that over the file."
    })
public final class ControllerCommand implements Runnable {
  private static final Path DEFAULT_DATA = Path.of("evenkeel-data");

  @Spec private @Nullable CommandSpec command;

  @Option(
      names = OptionSources.CONFIG,
      paramLabel = "FILE",
      description = "Read options from here, each a line such as 'port = 7420'.")
  @SuppressWarnings("UnusedVariable")
  private @Nullable Path config;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "This node's address (default: 127.0.0.1). Beyond loopback, it needs a token.")
  private String host = "127.0.0.1";

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS[:PORT]",
      description = "Listen here instead, while others still know the node by --host and --port.")
  private @Nullable String bind;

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

  @Option(
      names = "--log",
      paramLabel = "stdout|stderr|FILE",
      description = "Log here (default: a new file in ~/.local/state/evenkeel/logs).")
  private @Nullable String log;

  @Mixin private CredentialOptions credentials = new CredentialOptions();
  @Mixin private CommandOutput output = new CommandOutput();

  ControllerCommand() {}

  /** What {@code --json} prints. */
  record Started(String url, String journal, String log) {}

  @Override
  public void run() {
    OptionSources.apply(Objects.requireNonNull(command), System.getenv());
    NodeSettings settings = settings();
    String logsTo = openLog(settings);
    if (!settings.listening().loopback() && keyStore == null) {
      output.warn("without --tls-keystore, the token and migrating state travel unencrypted");
    }
    try (NodeRestarter keeper = new NodeRestarter(settings, output::note)) {
      Runtime.getRuntime().addShutdownHook(new Thread(keeper::close, "evenkeel-exit"));
      keeper.run(
          node ->
              output.result(
                  new Started(node.url().toString(), settings.database().toString(), logsTo),
                  "The controller is up at %s, with its journal in %s"
                      .formatted(node.url(), settings.database())));
    } catch (NodeStartException e) {
      throw new FailureException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Sends the log where it is wanted, and says where that is. */
  private String openLog(NodeSettings settings) {
    String wanted = output.verbose() ? "stderr" : log;
    if ("stdout".equals(wanted) && output.json()) {
      throw new UsageException("--json needs standard output to itself: log to stderr or a file");
    } else if ("stdout".equals(wanted)) {
      LogRedirect.showOnStandardOutput();
    } else if ("stderr".equals(wanted)) {
      LogRedirect.showOnStandardError();
    } else if (wanted != null) {
      LogRedirect.continueIn(Path.of(wanted));
    }
    // The first line also creates the default file.
    LoggerFactory.getLogger(ControllerCommand.class)
        .info(
            "Starting as {}, listening on {}, with the journal in {}",
            settings.address(),
            settings.listening(),
            settings.database());
    String place =
        LogRedirect.file()
            .map(Path::toString)
            .orElse(Objects.requireNonNullElse(wanted, "nowhere"));
    output.note("logging to " + place);
    return place;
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
              bind == null ? new NodeAddress(host, port) : NodeAddress.toBind(bind, port),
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
