package io.evenkeel.integration.operate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.bench.internal.controller.SimulatedFleet;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSecurity;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;

/** A controller node, and simulated operators in manual mode with 4 active tasks of 6. */
final class ControllerFixture implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final OperatorSettings MANUAL =
      new OperatorSettings(
          PlanSettings.DEFAULTS, 500, false, new MigrationLimits(120_000, 1 << 20, 1, 1000), 4);

  final ControllerNode node;
  final SimulatedFleet fleet;
  final HttpClient http;
  private final ControllerCredentials credentials;

  ControllerFixture() {
    this(NodeSecurity.OPEN, ControllerCredentials.NONE);
  }

  ControllerFixture(NodeSecurity access, ControllerCredentials credentials) {
    this(securedBy(access), credentials);
  }

  ControllerFixture(NodeSettings settings, ControllerCredentials credentials) {
    this.node = ControllerNode.start(settings);
    until("it has joined", () -> node.awaitJoined(Duration.ofSeconds(1)));
    this.credentials = credentials;
    this.fleet = new SimulatedFleet(node.url(), credentials);
    this.http = credentials.client().build();
  }

  private static NodeSettings securedBy(NodeSecurity access) {
    NodeSettings open = NodeSettings.embedded();
    return new NodeSettings(
        open.address(), open.seeds(), open.database(), open.overrides(), access);
  }

  static void until(String what, Callable<Boolean> condition) {
    await(what)
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInSameThread()
        .until(condition);
  }

  static OperatorSpec spec(String topology, String operator) {
    return new OperatorSpec(new OperatorId(topology, operator, "run"), 6, 1, MANUAL);
  }

  /** For an operator whose keys may be split. */
  static OperatorSpec mergeable(String topology, String operator) {
    return new OperatorSpec(new OperatorId(topology, operator, "run"), 6, 1, MANUAL.merging());
  }

  /** Starts {@code topology/count}, skewed in a way that a plan can mend. */
  StallingOperator start(String topology) {
    return start(fleet, spec(topology, "count"), SimulatedOperator.keys(300), 0.9);
  }

  StallingOperator start(SimulatedFleet on, OperatorSpec spec, List<Key> keys, double skew) {
    StallingOperator operator = on.add(spec, link -> new StallingOperator(spec, keys, skew, link));
    String path = ControllerClient.pathOf(spec.id().topology(), spec.id().operator());
    until(
        spec.id() + " has reported",
        () -> {
          JsonNode loads = json(path).path("loads");
          return !loads.isEmpty() && loads.valueStream().allMatch(load -> load.asDouble() > 0);
        });
    return operator;
  }

  JsonNode json(String path) throws Exception {
    return JSON.readTree(send("GET", path, "").body());
  }

  HttpResponse<String> send(String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(node.url() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    credentials.authorization().ifPresent(value -> request.header("Authorization", value));
    for (int at = 0; at < headers.length; at += 2) {
      request.setHeader(headers[at], headers[at + 1]);
    }
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** For what the JDK's client will not send. Gives the whole response. */
  String raw(String target, String host) throws IOException {
    try (Socket socket = new Socket(node.url().getHost(), node.url().getPort())) {
      String request = "GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close";
      socket.getOutputStream().write((request + "\r\n\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @Override
  public void close() {
    fleet.close();
    node.close();
  }
}
