package io.evenkeel.cli.internal.operate;

import static io.evenkeel.cli.internal.client.ControllerClient.pathOf;
import static io.evenkeel.cli.internal.operate.Yard.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.bench.SimulatedOperator;
import io.evenkeel.controller.internal.node.Access;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.wire.Credentials;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardTest {
  private static final String TOKEN = "open-sesame";
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  @Test
  void someoneOnCallCanSeeAndMendSkewByKeyboard(@TempDir Path folder) throws Exception {
    try (Browser browser = new Browser(folder)) {
      try (Yard yard = new Yard(new Access(TOKEN, null), Credentials.NONE.withToken(TOKEN))) {
        signsInToAnEmptyController(browser, yard);
        seesATooHotKeyAsText(browser, yard);
        SimulatedOperator words = yard.start("words");
        browser.see("words/count");
        browser.press("words/count");
        rebalancesAfterAPreview(browser, yard);
        watchesAndCancelsAScaling(browser, yard, words);
        assertThat(browser.evaluate("performance.getEntriesByType('resource').map(r => r.name)"))
            .map(JsonNode::asText)
            .isNotEmpty()
            .allMatch(url -> url.startsWith(yard.node.url() + "/") && !url.contains(TOKEN));
      }
      browser.see("The controller does not answer. What you see is from");
      assertThat(browser.complaints()).isEmpty();
    }
  }

  private static void signsInToAnEmptyController(Browser browser, Yard yard) throws Exception {
    browser.open(yard.node.url());
    browser.see("needs its token");
    browser.type("wrong" + Browser.ENTER);
    browser.see("refused that token");
    browser.type(TOKEN + Browser.ENTER);
    browser.see("No topology is connected");
    browser.see(yard.node.url().getAuthority() + " up");
  }

  private static void seesATooHotKeyAsText(Browser browser, Yard yard) throws Exception {
    List<Key> keys = new ArrayList<>(SimulatedOperator.keys(50));
    keys.set(0, Key.of(MARKUP));
    yard.start(yard.fleet, Yard.spec("hot", "<i>é/%"), keys, 3);
    browser.see("SKEWED");
    browser.see("hot/<i>é/%");
    browser.see("Key '" + MARKUP + "' alone");
    browser.see("too hot to balance");
    assertThat(browser.evaluate("document.querySelectorAll('img').length").asInt()).isZero();
    assertThat(browser.evaluate("document.querySelectorAll('.bar.over').length").asInt()).isOne();
    until(
        "the charts",
        () -> browser.evaluate("document.querySelectorAll('canvas').length").asInt() == 2);
  }

  private static void rebalancesAfterAPreview(Browser browser, Yard yard) throws Exception {
    browser.see("the busiest");
    browser.press("Rebalance…");
    browser.see("Predicted imbalance");
    browser.type(Browser.ESCAPE);
    assertThat(yard.json(pathOf("words", "count")).get("epoch").asInt()).isZero();
    browser.press("Rebalance…");
    browser.see("nothing has moved");
    browser.press("Rebalance");
    browser.see("BALANCED");
    browser.see("committed");
  }

  private static void watchesAndCancelsAScaling(Browser browser, Yard yard, SimulatedOperator words)
      throws Exception {
    words.stall(true);
    scaleToSix(browser);
    browser.see("Scaling to 6 tasks");
    String phase = "document.querySelector('#phases [aria-current]')?.innerText";
    until("the phase", () -> browser.evaluate(phase).asText().equals("pause"));
    browser.press("Cancel work");
    browser.see("aborted: it was cancelled");
    words.stall(false);
    scaleToSix(browser);
    until("six tasks", () -> yard.json(pathOf("words", "count")).get("tasks").asInt() == 6);
  }

  private static void scaleToSix(Browser browser) throws Exception {
    browser.press("Scale…");
    browser.type(Browser.UP);
    browser.see("nothing has moved");
    browser.type(Browser.ENTER);
    until(
        "it closes", () -> !browser.evaluate("document.querySelector('dialog').open").asBoolean());
  }
}
