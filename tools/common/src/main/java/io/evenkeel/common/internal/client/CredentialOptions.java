package io.evenkeel.common.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The mixin for secrets. None is an argument, since any user of a machine can list those. */
public final class CredentialOptions {
  @Option(
      names = "--token-file",
      order = 801,
      paramLabel = "FILE",
      description = "Read the controller's token from here, not from EVENKEEL_TOKEN.")
  private @Nullable Path tokenFile;

  @Option(
      names = "--ca-file",
      order = 802,
      paramLabel = "FILE",
      description = "PEM certificates that vouch for nodes (default: EVENKEEL_CA_FILE).")
  private @Nullable Path caFile;

  public ControllerCredentials credentials() {
    try {
      ControllerCredentials given =
          new ControllerCredentials(tokenFile == null ? null : secretIn(tokenFile), null);
      return (caFile == null ? given : given.trusting(caFile)).orFrom(System.getenv());
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()), e);
    }
  }

  public static String secretIn(Path file) {
    return textIn(file).strip();
  }

  public static String textIn(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UsageException("cannot read " + file + ": " + TerminalText.reason(e), e);
    }
  }
}
