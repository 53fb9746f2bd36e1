package io.evenkeel.integration.run;

import static io.evenkeel.integration.run.RunCommandTest.read;
import static io.evenkeel.integration.run.RunCommandTest.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.integration.support.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run --cluster}, in a process of its own. */
class ClusterCommandIT {
  private static final Path PROC = Path.of("/proc");

  @TempDir Path folder;

  @BeforeEach
  void needsProc() {
    assumeTrue(Files.exists(PROC.resolve("net/tcp")), "needs Linux's /proc to look at processes");
  }

  @Test
  void theFlightsCountIsExactWithMigrationsBetweenWorkerJvmsThatListenOnLoopbackAlone()
      throws Exception {
    Path flights = CliRun.sharedData("flights.csv");
    Path out = folder.resolve("counts.jsonl");
    Object[] args =
        words("run count --key dest --cluster --cost-us 100 --json --out", out, flights);
    try (ChildJvm command = new ChildJvm(folder, Main.class, args)) {
      command.awaitOutput("tuples/s");
      List<ProcessHandle> cluster = command.descendants();
      assertThat(cluster).filteredOn(process -> runs(process, "Worker")).hasSize(2);
      assertThat(listening(cluster))
          .as("Nimbus, the supervisor and the workers")
          .hasSize(4)
          .allMatch(address -> address.startsWith("0100007F:"));

      assertThat(command.awaitExit()).as(command.output()).isZero();

      JsonNode result =
          new ObjectMapper().readTree(command.output().substring(command.output().indexOf('{')));
      assertThat(result.get("events").asLong()).isEqualTo(328_521);
      assertThat(result.get("movedKeys").asLong()).isGreaterThan(10);
      assertThat(result.get("replayed").asLong()).isZero();
      assertThat(read(out)).isEqualTo(destinations(flights));
      assertGone(cluster);
    }
  }

  @Test
  void aCommandThatIsKilledTakesItsClusterAndItsFolderWithIt() throws Exception {
    List<ProcessHandle> cluster;
    try (ChildJvm command =
        new ChildJvm(folder, Main.class, words("run count --zipf z=1 --cluster"))) {
      cluster =
          await()
              .atMost(Duration.ofMinutes(2))
              .until(
                  command::descendants, all -> all.stream().anyMatch(one -> runs(one, "Worker")));
      assertThat(folder.resolve("tmp")).isNotEmptyDirectory();
    }

    assertGone(cluster);
  }

  private void assertGone(List<ProcessHandle> cluster) {
    // A process that has ended has no command, even while nobody has reaped it.
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> cluster.stream().allMatch(process -> process.info().command().isEmpty()));
    assertThat(folder.resolve("tmp")).isEmptyDirectory();
  }

  /** Storm starts each worker through a log writer, whose arguments are the worker's command. */
  private static boolean runs(ProcessHandle process, String main) {
    try {
      String line = Files.readString(PROC.resolve(process.pid() + "/cmdline"));
      return line.contains("." + main + "\0") && !line.contains(".LogWriter\0");
    } catch (IOException ended) {
      return false;
    }
  }

  /** The local addresses of the processes' listening sockets, as the kernel spells them. */
  private static List<String> listening(List<ProcessHandle> processes) throws IOException {
    Set<String> open = new HashSet<>();
    for (ProcessHandle process : processes) {
      for (File file :
          Objects.requireNonNullElse(
              PROC.resolve(process.pid() + "/fd").toFile().listFiles(), new File[0])) {
        open.add(target(file.toPath()));
      }
    }
    List<String> sockets = new ArrayList<>(Files.readAllLines(PROC.resolve("net/tcp")));
    if (Files.exists(PROC.resolve("net/tcp6"))) {
      sockets.addAll(Files.readAllLines(PROC.resolve("net/tcp6")));
    }
    return sockets.stream()
        .map(line -> line.trim().split(" +"))
        .filter(columns -> columns[3].equals("0A") && open.contains("socket:[" + columns[9] + "]"))
        .map(columns -> columns[1])
        .toList();
  }

  private static String target(Path link) {
    try {
      return Files.readSymbolicLink(link).toString();
    } catch (IOException closed) {
      return "";
    }
  }

  private static Map<Object, Long> destinations(Path flights) throws IOException {
    List<String> lines = Files.readAllLines(flights);
    int column = List.of(lines.get(0).split(",")).indexOf("dest");
    return lines.stream()
        .skip(1)
        .collect(Collectors.groupingBy(line -> line.split(",")[column], Collectors.counting()));
  }
}
