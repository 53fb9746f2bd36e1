package io.evenkeel.integration.operate;

import static io.evenkeel.common.internal.client.ControllerClient.pathOf;
import static io.evenkeel.integration.operate.ControllerFixture.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigFactory;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.cluster.JournalProbe;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.controller.internal.node.NodeSecurity;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.integration.support.StoppablePostgres;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardTest {
  private static final String TOKEN = "open-sesame";
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  @Test
  void someoneOnCallCanSeeAndMendSkewByKeyboard(@TempDir Path folder) throws Exception {
    try (HeadlessBrowser browser = new HeadlessBrowser(folder);
        StoppablePostgres postgres = new StoppablePostgres()) {
      List<NodeAddress> seeds = FreePorts.free(2);
      NodeSettings firstOfTwo =
          new NodeSettings(
              seeds.get(0),
              seeds,
              JournalDatabase.at(postgres.url()),
              ConfigFactory.empty(),
              new NodeSecurity(TOKEN, null));
      try (ControllerFixture fixture =
          new ControllerFixture(firstOfTwo, ControllerCredentials.NONE.withToken(TOKEN))) {
        signsInToAnEmptyController(browser, fixture);
        browser.see("has only 1 of 2 nodes: " + seeds.get(1) + " is missing.");
        seesATooHotKeyAsText(browser, fixture);
        StallingOperator words = fixture.start("words");
        browser.see("words/count");
        browser.press("words/count");
        rebalancesAfterAPreview(browser, fixture);
        watchesAndCancelsAScaling(browser, fixture, words);
        isToldWhenTheJournalGoes(browser, fixture, postgres, folder);
        isToldOfAJournalThatIsThereButOfNoUse(browser, fixture, postgres);
        assertThat(browser.evaluate("performance.getEntriesByType('resource').map(r => r.name)"))
            .map(JsonNode::asText)
            .isNotEmpty()
            .allMatch(url -> url.startsWith(fixture.node.url() + "/") && !url.contains(TOKEN));
      }
      browser.see("The controller does not answer. What you see is from");
      assertThat(browser.complaints()).isEmpty();
    }
  }

  private static void signsInToAnEmptyController(HeadlessBrowser browser, ControllerFixture fixture)
      throws Exception {
    browser.open(fixture.node.url());
    browser.see("needs its token");
    browser.type("wrong" + HeadlessBrowser.ENTER);
    browser.see("refused that token");
    browser.type(TOKEN + HeadlessBrowser.ENTER);
    browser.see("No topology is connected");
    browser.see(fixture.node.url().getAuthority() + " up");
  }

  private static void seesATooHotKeyAsText(HeadlessBrowser browser, ControllerFixture fixture)
      throws Exception {
    List<Key> keys = new ArrayList<>(SimulatedOperator.keys(50));
    keys.set(0, Key.of(MARKUP));
    fixture.start(fixture.fleet, ControllerFixture.mergeable("hot", "<i>é/%"), keys, 3);
    browser.see("SKEWED");
    browser.see("hot/<i>é/%");
    browser.see("Key '" + MARKUP + "' alone");
    browser.see("too hot to balance");
    assertThat(browser.evaluate("document.querySelector('#task-figures tr').innerText").asText())
        .matches("0\\s+50%\\s+0\\s+0\\s+0 ms");
    assertThat(browser.evaluate("document.querySelectorAll('img').length").asInt()).isZero();
    assertThat(browser.evaluate("document.querySelectorAll('.bar.over').length").asInt()).isOne();
    until(
        "the charts",
        () -> browser.evaluate("document.querySelectorAll('canvas').length").asInt() == 2);

    fixture.send(
        "POST",
        ControllerClient.pathOf("hot", "<i>é/%") + "/split",
        "{\"key\": \"key-1\", \"tasks\": [0, 1, 2]}");
    browser.see("Key 'key-1' is split over 3 tasks.");
    assertThat(browser.evaluate("document.querySelector('.flag.split').innerText").asText())
        .isEqualTo("split over 3 tasks");
  }

  private static void rebalancesAfterAPreview(HeadlessBrowser browser, ControllerFixture fixture)
      throws Exception {
    browser.see("the busiest");
    browser.press("Rebalance…");
    browser.see("Predicted imbalance");
    browser.see("Keys to move");
    browser.type(HeadlessBrowser.ESCAPE);
    assertThat(fixture.json(pathOf("words", "count")).get("epoch").asInt()).isZero();
    browser.press("Rebalance…");
    browser.see("nothing has moved");
    browser.press("Rebalance");
    browser.see("BALANCED");
    browser.see("committed");
  }

  private static void watchesAndCancelsAScaling(
      HeadlessBrowser browser, ControllerFixture fixture, StallingOperator words) throws Exception {
    words.stall(true);
    scaleToSix(browser);
    browser.see("Scaling to 6 tasks");
    String phase = "document.querySelector('#phases [aria-current]')?.innerText";
    until("the phase", () -> browser.evaluate(phase).asText().equals("copy"));
    browser.press("Cancel work");
    browser.see("aborted: it was cancelled");
    words.stall(false);
    scaleToSix(browser);
    // New tasks count from the first batch on, and a later batch would meet the journal's outage.
    until(
        "the scaling is over",
        () -> {
          JsonNode now = fixture.json(pathOf("words", "count"));
          return now.path("tasks").asInt() == 6
              && now.at("/work/scalingTo").isNull()
              && now.path("phase").asText().equalsIgnoreCase("idle");
        });
  }

  private static void isToldWhenTheJournalGoes(
      HeadlessBrowser browser, ControllerFixture fixture, StoppablePostgres postgres, Path folder)
      throws Exception {
    String path = pathOf("words", "count");
    String cause = "database at " + postgres.url().split("\\?")[0] + " is unavailable";
    postgres.stop();
    browser.see("No key can move, since the journal's " + cause);
    assertThat(fixture.send("POST", path + "/scale", "{\"tasks\": 5}").body()).contains(cause);

    // A coordinator notices only when it writes, and then it stops.
    fixture.node.actors().cancel(ControllerFixture.spec("words", "count").id());
    fixture.fleet.add(ControllerFixture.spec("late", "count"), SimulatedOperator.keys(50), 1);
    browser.see("STALLED");
    browser.see("Its workers are connected, but the journal's " + cause);
    browser.see("is not listed, since its coordinator has not started");
    Path token = Files.writeString(folder.resolve("token"), TOKEN);
    assertThat(
            CliRun.run("status", "--controller", fixture.node.url(), "--token-file", token).out())
        .contains(cause)
        .containsPattern("words/count +stalled")
        .doesNotContain(StoppablePostgres.PASSWORD);
    assertThat(fixture.send("GET", path + "/migrations", "").body()).contains(cause);
    assertThat(fixture.send("GET", "/health/live", "").statusCode()).isEqualTo(200);
    for (String readiness : List.of("/health", "/health/ready")) {
      HttpResponse<String> health = fixture.send("GET", readiness, "");
      assertThat(health.statusCode()).isEqualTo(503);
      assertThat(health.body()).contains("degraded", "journal").doesNotContain("jdbc");
    }
    String labels = "{operator=\"count\",topology=\"words\"} ";
    assertThat(fixture.send("GET", "/metrics", "").body())
        .contains(
            "evenkeel_journal_up 0.0",
            "evenkeel_journal_outages_total 1.0",
            "evenkeel_unlisted_operators 1.0",
            "evenkeel_connected" + labels + "1.0",
            "evenkeel_stalled" + labels + "1.0",
            "evenkeel_imbalance" + labels);

    postgres.start();
    browser.see("late/count");
    until(
        "all is well",
        () ->
            !browser
                .evaluate("document.body.innerText")
                .asText()
                .matches("(?si).*(stalled|journal).*"));
    assertThat(fixture.send("GET", "/health", "").statusCode()).isEqualTo(200);
  }

  private static void isToldOfAJournalThatIsThereButOfNoUse(
      HeadlessBrowser browser, ControllerFixture fixture, StoppablePostgres postgres)
      throws Exception {
    JournalProbe probe = fixture.node.journal();
    postgres.dropConnections();
    double before = probe.answerSeconds();
    until("it has asked again", () -> probe.answerSeconds() != before);
    assertThat(probe.outages()).as("a dropped connection is no outage").isOne();

    try (Connection admin = DriverManager.getConnection(postgres.url());
        Statement sql = admin.createStatement()) {
      admin.setAutoCommit(false);
      sql.execute("LOCK TABLE evenkeel_journal");
      browser.see("is unavailable: it does not answer");
    }
    postgres.execute("ALTER DATABASE postgres SET default_transaction_read_only = on");
    postgres.dropConnections();
    browser.see("read-only");
  }

  private static void scaleToSix(HeadlessBrowser browser) throws Exception {
    browser.press("Scale…");
    browser.type(HeadlessBrowser.UP);
    browser.see("nothing has moved");
    browser.type(HeadlessBrowser.ENTER);
    until(
        "it closes", () -> !browser.evaluate("document.querySelector('dialog').open").asBoolean());
  }
}
