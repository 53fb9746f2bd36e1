package io.evenkeel.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.StandardStreams;
import io.evenkeel.common.internal.console.TextTable;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PrintingTest {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final AtomicLong now = new AtomicLong();

  @Test
  void tableAlignsColumnsAndSpellsOutControlCharacters() {
    assertThat(new TextTable("key", "load").row("a\tb", 5).row("東京都", "12.5%").toString())
        .isEqualTo("key      load\na\\tb        5\n東京都  12.5%");
  }

  @Test
  void progressIsSparseWithoutATerminal() {
    advanceTwelveSeconds(false);
    assertThat(err.toString(UTF_8)).isEqualTo("at 5\nat 10\n");
  }

  @Test
  void progressOnATerminalIsRedrawnAndThenErased() {
    advanceTwelveSeconds(true);
    assertThat(err.toString(UTF_8))
        .contains("at 1", "at 12")
        .doesNotContain("\n")
        .endsWith("\r\033[K");
  }

  private void advanceTwelveSeconds(boolean terminal) {
    StandardStreams streams =
        new StandardStreams(System.in, System.out, new PrintStream(err, true, UTF_8), terminal);
    try (ProgressLine progress =
        new ProgressLine(streams, terminal, Duration.ofSeconds(5), now::get)) {
      for (int second = 1; second <= 12; second++) {
        String line = "at " + second;
        now.addAndGet(1_000_000_000);
        progress.update(() -> line);
      }
    }
  }
}
