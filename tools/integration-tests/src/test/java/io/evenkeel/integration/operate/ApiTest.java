package io.evenkeel.integration.operate;

import static io.evenkeel.common.internal.client.ControllerClient.encode;
import static io.evenkeel.common.internal.client.ControllerClient.pathOf;
import static io.evenkeel.integration.operate.ControllerFixture.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.bench.internal.controller.SimulatedFleet;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.integration.support.SystemTool;
import io.evenkeel.project.ReleasedOutput;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApiTest {
  private static final String STILL = pathOf("still", "count");
  private static final String ALERTS = "../../deploy/alerts.yml";

  private static ControllerFixture fixture;
  private static OpenApiCheck api;

  @BeforeAll
  static void start() throws Exception {
    fixture = new ControllerFixture();
    api = new OpenApiCheck(fixture.send("GET", "/api/v1/openapi.yaml", "").body());
    fixture.start("still");
  }

  @AfterAll
  static void stop() {
    fixture.close();
  }

  @Test
  void everyAnswerOfAnOperatorsLifeIsAsTheOpenApiFileSays() throws Exception {
    String path = pathOf("life", "count");
    fixture.start(
        fixture.fleet,
        ControllerFixture.mergeable("life", "count"),
        SimulatedOperator.keys(300),
        0.9);
    assertThat(call("GET", path, "").at("/assessment/state").asText()).isEqualTo("skewed");

    JsonNode preview = call("POST", path + "/rebalance", "{\"dryRun\": true}");
    assertThat(preview.get("movedState").asLong()).isPositive();
    assertThat(call("GET", path, "").get("epoch").asLong()).isZero();

    call("POST", path + "/rebalance", "");
    until("balanced", () -> fixture.json(path).at("/assessment/state").asText().equals("balanced"));
    JsonNode entry = call("GET", path + "/table?limit=1", "").at("/entries/0");
    assertThat(call("GET", path + "/key?key=" + entry.get("key").asText(), "")).isEqualTo(entry);
    assertThat(call("GET", path + "/migrations", "").at("/migrations/0/keys").asInt()).isPositive();

    assertThat(call("GET", path + "/load", "").at("/tasks/3/busy").asDouble()).isEqualTo(0.5);
    until(
        "it is timed",
        () ->
            metrics()
                    .lines()
                    .filter(
                        line ->
                            line.matches(
                                "evenkeel_(pause|migration)_seconds_count.*life.* [1-9].*"))
                    .count()
                == 2);
    call("POST", path + "/scale", "{\"tasks\": 6, \"dryRun\": true}");
    call("POST", path + "/scale", "{\"tasks\": 6}");
    until("scaled", () -> call("GET", path + "/load", "").get("tasks").size() == 6);
    call("POST", path + "/cancel", "");
    call("POST", path + "/split", "{\"key\": \"key-0\", \"tasks\": [4, 1]}");
    until("split", () -> call("GET", path, "").at("/splitKeys/0/tasks").toString().equals("[1,4]"));
    call("POST", path + "/join", "{\"key\": \"key-0\"}");
    until("joined", () -> call("GET", path, "").get("splitKeys").isEmpty());
    assertThat(call("PATCH", path + "/settings", "{\"tolerance\": 0.5, \"mode\": \"observe\"}"))
        .isEqualTo(call("GET", path + "/settings", ""))
        .hasToString(
            "{\"tolerance\":0.5,\"algorithm\":\"lean\",\"maxTableSize\":3000,"
                + "\"bytesPerSecond\":0,\"mode\":\"observe\"}");
    until("a series", () -> call("GET", path + "/series", "").get("samples").size() > 1);
    for (String rest :
        List.of(
            "/health",
            "/health/ready",
            "/health/live",
            "/api/v1/cluster",
            "/api/v1/journal",
            "/api/v1/topologies",
            pathOf("life"),
            path + "/hot-keys")) {
      call("GET", rest, "");
    }
    assertThat(api.unseen()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          POST  | /rebalance             | {"dry_run": true}     | 400 | unknown field 'dry_run'
          POST  | /rebalance?dryRun=true | ``                    | 400 | JSON body
          POST  | /rebalance             | {"dryRun": "yes"}     | 400 | 'dryRun' must be true or false
          POST  | /rebalance             | {"dryRun": tru        | 400 | JSON
          POST  | /scale                 | {}                    | 400 | number of tasks
          POST  | /scale                 | {"tasks": 4.5}        | 400 | whole number
          POST  | /scale                 | {"tasks": 7}          | 409 | only 6 tasks
          POST  | /split                 | {"tasks": [0, 1]}     | 400 | give the key
          POST  | /split | {"key": "a", "tasks": [1, 1]}          | 400 | two or more different tasks
          POST  | /split | {"key": "a", "tasks": [0, null, 1]}    | 400 | two or more different tasks
          POST  | /split | {"key": "a", "tasks": 2}               | 400 | a list of whole numbers
          POST  | /split | {"key": "a", "tasks": [0, 1]}          | 409 | cannot merge
          POST  | /join  | {"key": "a", "type": "number"}         | 400 | not a key of type number
          PATCH | /settings              | {"tolerance": -1}     | 400 | 0 or more
          PATCH | /settings              | {"tolerance": 1e999}  | 400 | 0 or more
          PATCH | /settings              | {"algorithm": "best"} | 400 | one of [lean, mixed
          PATCH | /settings              | {"mode": "off"}       | 400 | [automatic, manual, observe]
          GET   | /table?limit=201       | ``                    | 400 | from 1 to 200
          GET   | /key?key=x&type=number | ``                    | 400 | not a key of type number
          GET   | s                      | ``                    | 404 | still/count
          """)
  void aBadRequestGetsItsCauseAndMovesNothing(
      String method, String rest, String body, int status, String cause) throws Exception {
    HttpResponse<String> response = fixture.send(method, STILL + rest, body);

    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(api.check(response).get("error").asText()).contains(cause).hasLineCount(1);
    assertStill();
  }

  @Test
  void requestsBeyondTheLimitsAreRefused() throws Exception {
    assertThat(fixture.send("POST", STILL + "/rebalance", " ".repeat(64 * 1024 + 1)).statusCode())
        .isEqualTo(413);
    String deep = "/key?type=json&key=" + encode("[".repeat(3000));
    assertThat(fixture.send("GET", STILL + deep, "").body()).contains("nests over 16 deep");

    assertThat(fixture.raw(STILL + "/key?key=%zz", "localhost")).startsWith("HTTP/1.1 400");
    assertThat(fixture.raw("/assets/..%2Fopenapi.yaml", "localhost")).startsWith("HTTP/1.1 404");
    assertStill();
  }

  @Test
  void whatIsRefusedBeforeItReachesARouteGetsJsonToo() throws Exception {
    assertJsonError(414, "16384", fixture.raw("/" + "a".repeat(17_000), "localhost"));
    assertJsonError(400, "request-target", fixture.raw(STILL + "/%zz", "localhost"));
    assertJsonError(400, "Content-Length", fixture.raw(STILL, "localhost\r\nContent-Length: x"));
    assertJsonError(431, "header", fixture.raw(STILL, "localhost\r\nA: " + "a".repeat(9000)));
    assertJsonError(400, "WebSocket", fixture.raw("/api/v1/link", "localhost"));
    assertThat(fixture.send("BREW", STILL, "").body()).startsWith("{\"error\":");
  }

  @ParameterizedTest
  @CsvSource({"GET, /rebalance, POST", "PUT, /settings, 'GET, HEAD, PATCH'"})
  void aWrongMethodIsToldTheRightOnes(String method, String rest, String allowed) throws Exception {
    HttpResponse<String> response = fixture.send(method, STILL + rest, "");

    assertThat(response.statusCode()).isEqualTo(405);
    assertThat(response.headers().allValues("Allow")).containsExactly(allowed);
  }

  @Test
  void anotherSitesPageCanNeitherActNorRead() throws Exception {
    for (String origin : List.of("https://elsewhere.example", "null", "http://127.0.0.1:1")) {
      assertThat(fixture.send("POST", STILL + "/rebalance", "", "Origin", origin).statusCode())
          .isEqualTo(403);
    }
    for (String host : List.of("elsewhere.example", "127.0.0.1.elsewhere.example:7420")) {
      assertThat(fixture.raw(STILL, host)).startsWith("HTTP/1.1 403");
    }
    for (String host : List.of("localhost:9000", "[::1]:7420")) {
      assertThat(fixture.raw(STILL, host)).startsWith("HTTP/1.1 200");
    }
    assertStill();
  }

  @Test
  void keysAndNamesAreAnyTextAndAKeyHasItsType() throws Exception {
    String name = "a/b \"c\" é+%";
    fixture.start(
        fixture.fleet, ControllerFixture.spec("odd", name), SimulatedOperator.keys(50), 1);
    String locate = pathOf("odd", name) + "/key?key=";

    assertThat(fixture.json(locate + encode(name + "&=")).get("key").asText())
        .isEqualTo(name + "&=");
    assertThat(fixture.json(locate + "42").get("bucket").asInt()).isEqualTo(Key.of("42").bucket());
    assertThat(fixture.json(locate + "42&type=number").get("bucket").asInt())
        .isEqualTo(Key.of(42).bucket());
  }

  @Test
  void metricsNameNoKeyAndLoseAnOperatorsLoadWhenItsWorkersGo() throws Exception {
    String labels = "{operator=\"count\",topology=\"brief\"}";
    try (SimulatedFleet own = new SimulatedFleet(fixture.node.url(), ControllerCredentials.NONE)) {
      fixture.start(own, ControllerFixture.spec("brief", "count"), SimulatedOperator.keys(50), 3);
      until("scraped", () -> metrics().contains("evenkeel_too_hot_keys" + labels + " 1.0"));
      assertThat(metrics())
          .contains(
              "evenkeel_imbalance" + labels,
              "evenkeel_task_load{operator=\"count\",task=\"3\",topology=\"brief\"}",
              "evenkeel_migrations_total{operator=\"count\",outcome=\"aborted\",topology=\"brief\"}"
                  + " 0.0",
              "jvm_memory_used_bytes")
          .doesNotContain("key-0");
      ReleasedOutput.assertMetrics(metrics());
    }
    until("disconnected", () -> metrics().contains("evenkeel_connected" + labels + " 0.0"));

    assertThat(metrics()).doesNotContain("evenkeel_imbalance" + labels);
    assertThat(fixture.json(pathOf("brief", "count")).at("/assessment/state").asText())
        .isEqualTo("disconnected");
    assertThat(fixture.send("POST", pathOf("brief", "count") + "/rebalance", "").statusCode())
        .isEqualTo(503);
  }

  private static void assertJsonError(int status, String cause, String response) throws Exception {
    String[] parts = response.split("\r\n\r\n", 2);
    assertThat(parts[0]).startsWith("HTTP/1.1 " + status).contains("application/json", "nosniff");
    assertThat(ControllerFixture.JSON.readTree(parts[1]).required("error").asText())
        .contains(cause)
        .hasLineCount(1);
  }

  @Test
  void theAlertRulesNameOnlyMetricsThatAreServed() throws Exception {
    List<String> named =
        Pattern.compile("evenkeel_\\w+")
            .matcher(Files.readString(Path.of(ALERTS)))
            .results()
            .map(MatchResult::group)
            .toList();

    assertThat(named).isNotEmpty();
    until("each task is listed", () -> metrics().contains("evenkeel_task_load"));
    assertThat(metrics().lines().map(line -> line.split("[{ ]", 2)[0])).containsAll(named);
  }

  @Test
  void promtoolAcceptsTheAlertRulesAndTheyFireWhenTheyShould(@TempDir Path folder)
      throws Exception {
    CliRun checked = SystemTool.run(folder, "promtool", "check", "rules", "--lint-fatal", ALERTS);
    CliRun tested =
        SystemTool.run(folder, "promtool", "test", "rules", "src/test/resources/alerts-test.yml");

    assertThat(checked.status()).as(checked.toString()).isZero();
    assertThat(tested.status()).as(tested.toString()).isZero();
  }

  private static String metrics() throws Exception {
    return fixture.send("GET", "/metrics", "").body();
  }

  private static JsonNode call(String method, String path, String body) throws Exception {
    HttpResponse<String> response = fixture.send(method, path, body);
    assertThat(response.statusCode()).as(response.body()).isBetween(200, 202);
    return api.check(response);
  }

  private static void assertStill() throws Exception {
    JsonNode operator = fixture.json(STILL);
    assertThat(operator.required("epoch").asLong()).isZero();
    assertThat(operator.requiredAt("/work/rebalancing").asBoolean()).isFalse();
  }
}
