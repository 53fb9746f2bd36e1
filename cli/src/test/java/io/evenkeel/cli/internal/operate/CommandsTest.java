package io.evenkeel.cli.internal.operate;

import static io.evenkeel.cli.internal.client.ControllerClient.pathOf;
import static io.evenkeel.cli.internal.operate.Yard.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.Cli;
import io.evenkeel.cli.internal.bench.SimulatedOperator;
import io.evenkeel.cli.storm.Ports;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class CommandsTest {
  private static Yard yard;

  @BeforeAll
  static void start() {
    yard = new Yard();
    List<Key> keys = new ArrayList<>(SimulatedOperator.keys(50));
    keys.set(0, Key.of("\033[2Jhot"));
    yard.start(yard.fleet, Yard.spec("words", "count"), keys, 3);
  }

  @AfterAll
  static void stop() {
    yard.close();
  }

  @Test
  void statusSaysWhetherWhyAndWhatIsBeingDone() {
    until("listed", () -> run("status").out().matches("(?s).*words/count +skewed +3\\..*"));
    assertThat(run("status", "words", "--json").json().at("/operators/0/tasks").asInt())
        .isEqualTo(4);
    assertThat(run("status", "words/count").out())
        .contains("words/count is skewed", "Key '\\u001b[2Jhot' alone", "too hot to balance")
        .contains("No migration is running", "█|█")
        .doesNotContain("\033");
  }

  @Test
  void rebalancePreviewsAndThenReturnsWhenTheKeysHaveMoved() {
    yard.start("moved");

    JsonNode preview = run("rebalance", "moved/count", "--dry-run", "--json").json();
    assertThat(preview.get("imbalance").asDouble())
        .isLessThan(preview.get("imbalanceBefore").asDouble());
    assertThat(run("history", "moved/count").out()).contains("no migration");

    JsonNode done = run("rebalance", "moved/count", "--json").json();
    assertThat(done.get("movedBytes")).isEqualTo(preview.get("movedState"));
    assertThat(run("history", "moved/count").out()).contains("committed");
    assertThat(run("rebalance", "moved/count", "--dry-run").out()).contains("0 B of");
  }

  @Test
  void scaleReturnsWhenTheTasksAreActive() {
    yard.start("grown");

    assertThat(run("scale", "grown/count", "--tasks", 6, "--dry-run").out()).contains("predicted");
    assertThat(run("scale", "grown/count", "--tasks", 6).out()).contains("6 active tasks");
    run("scale", "grown/count", "--tasks", 7).assertRefused("only 6 tasks");
  }

  @Test
  void aCancelledScalingFailsTheCommandThatWaitsForIt() throws Exception {
    yard.start("stuck").stall(true);
    CompletableFuture<Cli> scaling =
        CompletableFuture.supplyAsync(() -> run("scale", "stuck/count", "--tasks", 6));
    until("it pauses", () -> yard.json(pathOf("stuck", "count")).at("/work/session").isTextual());

    assertThat(run("cancel", "stuck/count").status()).isZero();

    assertThat(scaling.join().status()).isEqualTo(1);
    assertThat(scaling.join().err()).contains("cancelled", "4 tasks active");
    assertThat(run("history", "stuck/count").out()).contains("aborted: it was cancelled");
  }

  @Test
  void aRebalanceThatIsCancelledBeforeItsFirstBatchFailsToo() throws Exception {
    SimulatedOperator mute = yard.start("mute");
    mute.stall(true);
    yard.node
        .actors()
        .move(
            Yard.spec("mute", "count").id(),
            List.of(new TableEntry(Key.of("k"), (Routing.initial(4).taskOf(Key.of("k")) + 1) % 4)));
    until("it pauses", () -> yard.json(pathOf("mute", "count")).at("/work/session").isTextual());
    CompletableFuture<Cli> rebalance =
        CompletableFuture.supplyAsync(() -> run("rebalance", "mute/count"));
    until("it waits", () -> yard.json(pathOf("mute", "count")).at("/work/rebalancing").asBoolean());

    run("cancel", "mute/count");

    assertThat(rebalance.join().status()).isEqualTo(1);
    assertThat(yard.json(pathOf("mute", "count")).at("/work/rebalanced").asBoolean(true)).isFalse();
  }

  @Test
  void settingsChangeOnlyWhatIsGiven() {
    yard.start("tuned");

    run("settings", "tuned/count", "--algorithm", "min-mig", "--bytes-per-second", "8MiB");
    run("settings", "tuned/count", "--theta", 0.2, "--table-max", 9, "--mode", "observe");

    assertThat(run("settings", "tuned/count").out())
        .containsSubsequence("0.2", "min-mig", "9", "8.0 MiB", "observe");
    run("settings", "tuned/count", "--theta", -1).assertRefused("0 or more");
    run("rebalance", "tuned/count").assertRefused("only being observed");
  }

  @Test
  void tableListsEveryPageAndLocateAgrees() {
    yard.start("listed");
    Routing first = Routing.initial(4);
    List<TableEntry> places =
        Stream.concat(SimulatedOperator.keys(450).stream(), Stream.of(Key.of(List.of("a", 7))))
            .map(key -> new TableEntry(key, (first.taskOf(key) + 1) % 4))
            .toList();
    yard.node.actors().move(Yard.spec("listed", "count").id(), places);

    until(
        "moved", () -> run("table", "listed/count", "--json").json().get("entries").size() == 451);

    assertThat(run("locate", "listed/count", "[\"a\", 7]", "--type", "json").out())
        .contains("lives on task " + places.get(450).task(), "by the table");
  }

  @Test
  void anUnknownNameGetsOneLineWithTheKnownOnes() {
    run("status", "words/cuont").assertRefused("'words/cuont'", "words/count");
    run("status", "wrods").assertRefused("topology 'wrods'", "words/count");
    run("rebalance", "words").assertRefused("TOPOLOGY/OPERATOR", "words/count");
  }

  @Test
  void aDeadNodeIsPassedOverAndNoNodeAtAllIsOneLine() throws Exception {
    String dead = "http://127.0.0.1:" + Ports.one();

    assertThat(Cli.run("nodes", "--controller", dead + "," + yard.node.url()).out())
        .contains(yard.node.url().getAuthority(), "up");
    Cli alone = Cli.run("status", "--controller", dead);
    assertThat(alone.status()).isEqualTo(1);
    assertThat(alone.err()).hasLineCount(1).contains("no controller answers at " + dead);
  }

  @Test
  void bashCompletesCommandsAndOptions() throws Exception {
    Process bash = new ProcessBuilder("bash").start();
    try (var script = bash.outputWriter()) {
      script.write(Cli.run("completion").out());
      script.write(
          """
          COMP_LINE='evenkeel scale --dr'; COMP_WORDS=($COMP_LINE); COMP_CWORD=2
          _complete_evenkeel; echo "${COMPREPLY[@]}"
          """);
    }

    assertThat(bash.inputReader().lines()).containsExactly("--dry-run");
  }

  private static Cli run(Object... args) {
    List<Object> all = new ArrayList<>(List.of(args));
    all.addAll(List.of("--controller", yard.node.url()));
    return Cli.run(all.toArray());
  }
}
