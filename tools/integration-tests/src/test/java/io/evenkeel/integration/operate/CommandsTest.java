package io.evenkeel.integration.operate;

import static io.evenkeel.common.internal.client.ControllerClient.pathOf;
import static io.evenkeel.integration.operate.ControllerFixture.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSpec;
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
  private static ControllerFixture fixture;

  @BeforeAll
  static void start() {
    fixture = new ControllerFixture();
    List<Key> keys = new ArrayList<>(SimulatedOperator.keys(50));
    keys.set(0, Key.of("\033[2Jhot"));
    fixture.start(fixture.fleet, ControllerFixture.spec("words", "count"), keys, 3);
  }

  @AfterAll
  static void stop() {
    fixture.close();
  }

  @Test
  void statusSaysWhetherWhyAndWhatIsBeingDone() {
    until("listed", () -> run("status").out().matches("(?s).*words/count +skewed +3\\..*"));
    assertThat(run("status", "words", "--json").json("topology").at("/operators/0/tasks").asInt())
        .isEqualTo(4);
    assertThat(run("status", "words/count").out())
        .contains("words/count is skewed", "Key '\\u001b[2Jhot' alone", "too hot to balance")
        .contains("Splitting it could give up to 3.3 times the throughput")
        .contains("No migration is running. In manual mode, keys move only when asked.", "█|█")
        .containsPattern("busy +backlog +held +store lag.*\\n +0 +\\S+ +50% +0 +0 +0 ms")
        .doesNotContain("\033");
  }

  @Test
  void queriesPrintTheirReleasedFields() {
    until("listed", () -> run("status").out().contains("words/count"));

    run("status", "--json").json("topologies");
    run("status", "words/count", "--json").json("operator");
    run("settings", "words/count", "--json").json("settings");
    run("locate", "words/count", "a", "--json").json("locate");
    run("nodes", "--json").json("nodes");
  }

  @Test
  void journalListsEachSubmissionUnderItsTopology() {
    OperatorSpec first = ControllerFixture.spec("twice", "count");
    for (String run : List.of("first", "second")) {
      OperatorSpec spec =
          new OperatorSpec(
              new OperatorId("twice", "count", run), first.tasks(), 1, first.settings());
      fixture.fleet.add(spec, SimulatedOperator.keys(10), 0.9);
    }

    until(
        "both are connected",
        () -> run("journal").out().matches("(?s).*twice +2 +2 .*words +1 +1 .*"));
    assertThat(run("journal", "twice").out())
        .contains("first", "second", "not while connected")
        .doesNotContain("words");
    run("journal", "never").assertRefused("nothing of a topology 'never'");
    CliRun.run("controller", "--keep-ended", "1s").assertRefused("--keep-ended", "30s");
  }

  @Test
  void rebalancePreviewsAndThenReturnsWhenTheKeysHaveMoved() {
    fixture.start("moved");

    JsonNode preview = run("rebalance", "moved/count", "--dry-run", "--json").json("preview");
    assertThat(preview.get("imbalance").asDouble())
        .isLessThan(preview.get("imbalanceBefore").asDouble());
    assertThat(run("history", "moved/count").out()).contains("no migration");

    JsonNode done = run("rebalance", "moved/count", "--json").json("move");
    assertThat(done.get("movedBytes")).isEqualTo(preview.get("movedState"));
    assertThat(run("history", "moved/count").out()).contains("committed");
    assertThat(run("history", "moved/count", "--json").json("history").get("migrations"))
        .isNotEmpty();
    assertThat(run("rebalance", "moved/count", "--dry-run").out()).contains("0 B of");
  }

  @Test
  void aKeyThatIsTooHotIsSplitShownAndJoinedByScalingIn() throws Exception {
    fixture.start(
        fixture.fleet,
        ControllerFixture.mergeable("split", "count"),
        SimulatedOperator.keys(50),
        3);
    assertThat(run("status", "split/count").out()).contains("too hot to balance", "not split now");
    assertThat(run("rebalance", "split/count", "--dry-run").out())
        .contains("1.00 predicted", "1 key to split");

    assertThat(run("rebalance", "split/count").out())
        .contains("in 1 migration. It has 1 split key.");

    until("balanced", () -> run("status", "split/count").out().contains("is balanced"));
    assertThat(run("status", "split/count").out())
        .contains("'key-0' over tasks 0-3, merged on task", "split over 4 tasks")
        .doesNotContain("too hot");
    assertThat(run("locate", "split/count", "key-0").out()).contains("split over tasks 0-3.");
    until(
        "scraped",
        () ->
            fixture
                .send("GET", "/metrics", "")
                .body()
                .contains("evenkeel_split_keys{operator=\"count\",topology=\"split\"} 1.0"));

    run("scale", "split/count", "--tasks", 6);
    assertThat(run("locate", "split/count", "key-0").out()).contains("split over tasks 0-5.");
    run("scale", "split/count", "--tasks", 1);
    assertThat(run("locate", "split/count", "key-0").out()).doesNotContain("split");
  }

  @Test
  void scaleReturnsWhenTheTasksAreActive() {
    fixture.start("grown");

    assertThat(run("scale", "grown/count", "--tasks", 6, "--dry-run").out()).contains("predicted");
    assertThat(run("scale", "grown/count", "--tasks", 6).out()).contains("6 active tasks");
    run("scale", "grown/count", "--tasks", 5, "--dry-run", "--json").json("preview");
    run("scale", "grown/count", "--tasks", 5, "--json").json("move");
    run("scale", "grown/count", "--tasks", 6, "--no-wait", "--json").json("operator");
    run("scale", "grown/count", "--tasks", 7).assertRefused("only 6 tasks");
  }

  @Test
  void aScalingsPreviewCountsTheKeysThatGoWithTheirBuckets() {
    fixture.start(
        fixture.fleet,
        ControllerFixture.spec("many", "count"),
        SimulatedOperator.keys(10_000),
        0.85);

    JsonNode preview = run("scale", "many/count", "--tasks", 6, "--dry-run", "--json").json();
    assertThat(run("scale", "many/count", "--tasks", 6, "--dry-run").out()).contains("about 3,");
    JsonNode done = run("scale", "many/count", "--tasks", 6, "--json").json();

    assertThat(preview.get("movedKeys").asLong())
        .isCloseTo(done.get("movedKeys").asLong(), withinPercentage(5));
  }

  @Test
  void aCancelledScalingFailsTheCommandThatWaitsForIt() throws Exception {
    fixture.start("stuck").stall(true);
    CompletableFuture<CliRun> scaling =
        CompletableFuture.supplyAsync(() -> run("scale", "stuck/count", "--tasks", 6));
    until(
        "it pauses", () -> fixture.json(pathOf("stuck", "count")).at("/work/session").isTextual());

    assertThat(run("cancel", "stuck/count").status()).isZero();

    assertThat(scaling.join().status()).isEqualTo(1);
    assertThat(scaling.join().err()).contains("cancelled", "4 tasks active");
    assertThat(run("history", "stuck/count").out()).contains("aborted: it was cancelled");
  }

  @Test
  void aRebalanceThatIsCancelledBeforeItsFirstBatchFailsToo() throws Exception {
    StallingOperator mute = fixture.start("mute");
    mute.stall(true);
    fixture
        .node
        .actors()
        .move(
            ControllerFixture.spec("mute", "count").id(),
            List.of(new TableEntry(Key.of("k"), (Routing.initial(4).taskOf(Key.of("k")) + 1) % 4)));
    until("it pauses", () -> fixture.json(pathOf("mute", "count")).at("/work/session").isTextual());
    CompletableFuture<CliRun> rebalance =
        CompletableFuture.supplyAsync(() -> run("rebalance", "mute/count"));
    until(
        "it waits",
        () -> fixture.json(pathOf("mute", "count")).at("/work/rebalancing").asBoolean());

    run("cancel", "mute/count", "--json").json("operator");

    assertThat(rebalance.join().status()).isEqualTo(1);
    assertThat(fixture.json(pathOf("mute", "count")).at("/work/rebalanced").asBoolean(true))
        .isFalse();
  }

  @Test
  void settingsChangeOnlyWhatIsGiven() {
    fixture.start("tuned");

    run("settings", "tuned/count", "--algorithm", "min-mig", "--bytes-per-second", "8MiB");
    run("settings", "tuned/count", "--theta", 0.2, "--table-max", 9, "--mode", "observe");

    assertThat(run("settings", "tuned/count").out())
        .containsSubsequence("0.2", "min-mig", "9", "8.0 MiB", "observe");
    run("settings", "tuned/count", "--theta", -1).assertRefused("0 or more");
    run("rebalance", "tuned/count").assertRefused("only being observed");
  }

  @Test
  void tableListsEveryPageAndLocateAgrees() {
    fixture.start("listed");
    Routing first = Routing.initial(4);
    List<TableEntry> places =
        Stream.concat(SimulatedOperator.keys(450).stream(), Stream.of(Key.of(List.of("a", 7))))
            .map(key -> new TableEntry(key, (first.taskOf(key) + 1) % 4))
            .toList();
    fixture.node.actors().move(ControllerFixture.spec("listed", "count").id(), places);

    until(
        "moved",
        () -> run("table", "listed/count", "--json").json("table").get("entries").size() == 451);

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
    String dead = "http://127.0.0.1:" + FreePorts.one();

    assertThat(CliRun.run("nodes", "--controller", dead + "," + fixture.node.url()).out())
        .contains(fixture.node.url().getAuthority(), "up");
    CliRun alone = CliRun.run("status", "--controller", dead);
    assertThat(alone.status()).isEqualTo(1);
    assertThat(alone.err()).hasLineCount(1).contains("no controller answers at " + dead);
  }

  @Test
  void bashCompletesCommandsAndOptions() throws Exception {
    Process bash = new ProcessBuilder("bash").start();
    try (var script = bash.outputWriter()) {
      script.write(CliRun.run("completion").out());
      script.write(
          """
          COMP_LINE='evenkeel scale --dr'; COMP_WORDS=($COMP_LINE); COMP_CWORD=2
          _complete_evenkeel; echo "${COMPREPLY[@]}"
          """);
    }

    assertThat(bash.inputReader().lines()).containsExactly("--dry-run");
  }

  private static CliRun run(Object... args) {
    List<Object> all = new ArrayList<>(List.of(args));
    all.addAll(List.of("--controller", fixture.node.url()));
    return CliRun.run(all.toArray());
  }
}
