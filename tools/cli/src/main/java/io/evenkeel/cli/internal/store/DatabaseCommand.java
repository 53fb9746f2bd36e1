package io.evenkeel.cli.internal.store;

import io.evenkeel.bridge.internal.inspect.StoreInspector;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that opens a state store. */
abstract class DatabaseCommand implements Runnable {
  @Mixin final CommandOutput output = new CommandOutput();

  @Option(
      names = "--store",
      order = 800,
      paramLabel = "JDBC_URL",
      description = "PostgreSQL or H2 (default: EVENKEEL_STORE).")
  private @Nullable String url = System.getenv("EVENKEEL_STORE");

  @Option(
      names = "--password-env",
      order = 801,
      paramLabel = "VARIABLE",
      description =
          "The variable with its password (default: " + JdbcAddress.PASSWORD_VARIABLE + ").")
  private @Nullable String passwordVariable;

  abstract void run(StoreInspector store) throws IOException;

  @Override
  public final void run() {
    JdbcAddress address = address();
    try (StoreInspector store = new StoreInspector(address.existing())) {
      run(store);
    } catch (IOException e) {
      throw new FailureException(address + ": " + e.getMessage());
    }
  }

  private JdbcAddress address() {
    if (url == null) {
      throw new UsageException("name the database with --store or EVENKEEL_STORE");
    } else if (passwordVariable != null && System.getenv(passwordVariable) == null) {
      throw new UsageException("--password-env: the variable that it names is not set");
    }
    try {
      return passwordVariable == null
          ? JdbcAddress.forCommand(url)
          : new JdbcAddress(url, passwordVariable);
    } catch (IllegalArgumentException e) {
      throw new UsageException("--store: " + e.getMessage(), e);
    }
  }
}
