package io.evenkeel.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.common.internal.console.StandardStreams;
import io.evenkeel.project.ReleasedOutput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;

/** One run of the command in this JVM: its exit status and what it printed. */
public record CliRun(int status, String out, String err) {
  public static CliRun run(Object... args) {
    return runWithInput("", args);
  }

  /** Arguments are turned into strings, so paths and numbers can be passed as they are. */
  public static CliRun runWithInput(String in, Object... args) {
    return runWith(List.of(), in, args);
  }

  /** Also offers commands that only tests have. */
  public static CliRun runWith(List<Object> commands, String in, Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    StandardStreams streams =
        new StandardStreams(
            new ByteArrayInputStream(in.getBytes(UTF_8)),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            false);
    String[] words = Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
    int status = Main.run(words, streams, commands.toArray());
    return new CliRun(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** The commands, to look at and not to run. */
  public static CommandLine commands() {
    return Main.commands(new StandardStreams(System.in, System.out, System.err, false));
  }

  /** A file of the shared data. Skips the test where that is absent. */
  public static Path sharedData(String name) {
    Path path = Path.of("../../../shared/data", name);
    assumeTrue(Files.exists(path), "needs ../shared/data/" + name + " beside the project");
    return path;
  }

  /** Asserts that the command succeeded and printed exactly one JSON object. */
  public JsonNode json() {
    assertThat(status).as(err).isZero();
    try {
      JsonNode json =
          new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(out);
      assertThat(json.isObject()).as(out).isTrue();
      return json;
    } catch (JsonProcessingException e) {
      throw new AssertionError("not one JSON object: " + out, e);
    }
  }

  /** The same, and that it has the fields which were released for this form of result. */
  public JsonNode json(String form) {
    return ReleasedOutput.assertFields(form, json());
  }

  /** Asserts exit status 2, no result, and one line of error that has all the fragments. */
  public void assertRefused(String... fragments) {
    assertThat(status).as(err).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err).hasLineCount(1).contains(fragments);
  }
}
