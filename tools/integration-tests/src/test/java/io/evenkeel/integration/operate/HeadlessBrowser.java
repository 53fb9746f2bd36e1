package io.evenkeel.integration.operate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.integration.support.SystemTool;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Headless Chromium, driven through WebDriver by the keyboard alone. */
final class HeadlessBrowser implements AutoCloseable {
  static final String TAB = "\uE004";
  static final String ENTER = "\uE007";
  static final String ESCAPE = "\uE00C";
  static final String UP = "\uE013";

  private final HttpClient http = HttpClient.newHttpClient();
  private final Process driver;
  private String base;

  /** Skips the test where Chromium or its driver is not installed. */
  HeadlessBrowser(Path folder) throws Exception {
    Optional<Path> chromium =
        SystemTool.onPath("chromium").or(() -> SystemTool.onPath("google-chrome"));
    Optional<Path> chromedriver = SystemTool.onPath("chromedriver");
    assumeTrue(
        chromium.isPresent() && chromedriver.isPresent(),
        "needs chromium and chromedriver on the PATH");
    int port = FreePorts.one();
    Path log = folder.resolve("driver.log");
    driver =
        new ProcessBuilder(chromedriver.get().toString(), "--port=" + port)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    base = "http://127.0.0.1:" + port + "/session";
    try {
      ControllerFixture.until(
          "the driver is up", () -> Files.readString(log).contains("started successfully"));
      Map<String, Object> wanted =
          Map.of(
              "goog:chromeOptions",
              Map.of("binary", chromium.get().toString(), "args", flags(folder)),
              "goog:loggingPrefs",
              Map.of("browser", "ALL"));
      JsonNode session = post("", Map.of("capabilities", Map.of("alwaysMatch", wanted)));
      base += "/" + session.required("sessionId").asText();
    } catch (Exception | AssertionError e) {
      close();
      throw e;
    }
  }

  void open(Object url) throws Exception {
    post("/url", Map.of("url", url.toString()));
  }

  JsonNode evaluate(String expression) throws Exception {
    return post("/execute/sync", Map.of("script", "return " + expression, "args", List.of()));
  }

  /** Waits until the page shows this text. */
  void see(String text) {
    ControllerFixture.until(
        text, () -> evaluate("document.body.innerText").asText().contains(text));
  }

  void type(String keys) throws Exception {
    List<Map<String, String>> strokes = new ArrayList<>();
    for (String key : keys.split("")) {
      strokes.add(Map.of("type", "keyDown", "value", key));
      strokes.add(Map.of("type", "keyUp", "value", key));
    }
    post(
        "/actions",
        Map.of("actions", List.of(Map.of("type", "key", "id", "k", "actions", strokes))));
  }

  /** Tabs to the control whose text starts so, and presses Enter. */
  void press(String text) throws Exception {
    String focused =
        "document.activeElement.matches('a, button') ? document.activeElement.innerText : ''";
    for (int tabs = 0; !evaluate(focused).asText().startsWith(text); tabs++) {
      assertThat(tabs).as("tabs to reach " + text).isLessThan(30);
      type(TAB);
    }
    type(ENTER);
  }

  /** What the console has had since the last call: errors and breaches of the page's policy. */
  List<String> complaints() throws Exception {
    return post("/se/log", Map.of("type", "browser"))
        .valueStream()
        .filter(entry -> !entry.path("source").asText().equals("network"))
        .map(entry -> entry.get("message").asText())
        .toList();
  }

  @Override
  public void close() {
    List<ProcessHandle> own = new ArrayList<>(driver.descendants().toList());
    own.forEach(ProcessHandle::destroyForcibly);
    driver.destroyForcibly().onExit().join();
  }

  private JsonNode post(String path, Object body) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(base + path))
            .version(HttpClient.Version.HTTP_1_1)
            .POST(
                HttpRequest.BodyPublishers.ofString(
                    ControllerFixture.JSON.writeValueAsString(body)))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return ControllerFixture.JSON.readTree(response.body()).get("value");
  }

  private static List<String> flags(Path folder) {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1400,1000",
                "--user-data-dir=" + folder.resolve("profile")));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    return flags;
  }
}
