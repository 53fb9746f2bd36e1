package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.client.CredentialOptions;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.UsageException;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that calls a controller. */
abstract class ClientCommand implements Runnable {
  @Mixin final CommandOutput output = new CommandOutput();

  @Option(
      names = "--controller",
      order = 800,
      paramLabel = "URL[,URL]",
      defaultValue = "${env:EVENKEEL_CONTROLLER:-http://127.0.0.1:7420}",
      description = "Any nodes (default: EVENKEEL_CONTROLLER, or http://127.0.0.1:7420).")
  private String urls = "";

  @Mixin private final CredentialOptions credentials = new CredentialOptions();

  abstract void run(ControllerClient client);

  @Override
  public final void run() {
    ControllerClient client;
    try {
      client = new ControllerClient(urls, credentials.credentials());
    } catch (IllegalArgumentException e) {
      throw new UsageException("--controller: " + e.getMessage(), e);
    }
    run(client);
  }
}
