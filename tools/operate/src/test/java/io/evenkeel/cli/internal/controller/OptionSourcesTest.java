package io.evenkeel.cli.internal.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.common.internal.console.DurationConverter;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class OptionSourcesTest {
  @TempDir Path folder;

  @Test
  void theCommandLineWinsOverAVariableAndThatOverTheFile() throws IOException {
    Path file =
        file("\uFEFF# A node\r\n\r\nhost = file\r\nport=1\r\nbind = 'file'\r\njson = true\r\n");

    CommandSpec options =
        read(
            Map.of(
                "EVENKEEL_CONFIG",
                file.toString(),
                "EVENKEEL_HOST",
                "variable",
                "EVENKEEL_PORT",
                "2",
                "EVENKEEL_BIND",
                "",
                "EVENKEEL_SEED_NODES",
                "a:1, b:2"),
            "--host=line");

    assertThat(
            Stream.of("--host", "--port", "--bind", "--json", "--seed-nodes")
                .map(name -> options.findOption(name).<Object>getValue()))
        .containsExactly("line", 2, "file", true, List.of("a:1, b:2"));
  }

  @Test
  void aPasswordIsTakenAsItIsWritten() throws IOException {
    String url = "jdbc:postgresql://db/x?user=a&password=${HOME} #\\n\"=";

    assertThat(
            read(Map.of(), "--config=" + file("database = " + url))
                .findOption("--database")
                .<String>getValue())
        .isEqualTo(url);
  }

  @Test
  void aStrongerSourcesJournalReplacesAWeakerOnesOfTheOtherKind() {
    CommandSpec options = read(Map.of("EVENKEEL_DATABASE", "jdbc:postgresql:x"), "--data=here");

    assertThat(options.findOption("--database").<String>getValue()).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
    databse = s3cret                  | there is no option 'databse'
    config = other                    | there is no option 'config'
    jdbc:postgresql:x?password=s3cret | as in 'port = 7420'
    port = many                       | 'many' is not an int
    verbose = perhaps                 | 'perhaps' is not a boolean
    data =                            | has no value
    host = b                          | given twice
    """)
  void aWrongLineIsNamedButNotQuoted(String line, String cause) throws IOException {
    Path file = file("host = a\n" + line);

    assertThatThrownBy(() -> read(Map.of(), "--config=" + file))
        .isInstanceOf(UsageException.class)
        .hasMessageStartingWith(file + ", line 2: ")
        .hasMessageContaining(cause)
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void aWrongVariableAndAMissingFileAreNamed() {
    assertThatThrownBy(() -> read(Map.of("EVENKEEL_PORT", "tcp://127.0.0.1:7420")))
        .hasMessageStartingWith("EVENKEEL_PORT: ");
    assertThatThrownBy(() -> read(Map.of(), "--config=" + folder.resolve("none")))
        .hasMessageStartingWith("cannot read " + folder.resolve("none"));
  }

  @Test
  void eachExampleInTheShippedFileIsAnOption() throws IOException {
    String examples =
        Files.readString(Path.of("../../deploy/controller.conf")).replaceAll("(?m)^#(?=[a-z])", "");

    assertThat(read(Map.of(), "--config=" + file(examples)).findOption("--bind").<String>getValue())
        .isEqualTo("0.0.0.0");
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("controller.conf"), text);
  }

  private static CommandSpec read(Map<String, String> environment, String... args) {
    CommandLine line =
        new CommandLine(new ControllerCommand())
            .registerConverter(Duration.class, new DurationConverter());
    line.parseArgs(args);
    OptionSources.apply(line.getCommandSpec(), environment);
    return line.getCommandSpec();
  }
}
