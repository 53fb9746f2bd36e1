package io.evenkeel.cli.internal.client;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.cli.internal.FailureException;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.Health;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** Calls the first of a cluster's nodes that answers. */
public final class ControllerClient {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private final String urls;
  private final List<URI> nodes;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();

  /**
   * A client for the nodes at these URLs, with commas between.
   *
   * @throws IllegalArgumentException if one is not a URL
   */
  public ControllerClient(String urls) {
    this.urls = urls;
    this.nodes = ControllerUrls.parse(urls);
  }

  public String urls() {
    return urls;
  }

  public void requireReachable() {
    if (health().isEmpty()) {
      throw new FailureException("no controller answers at " + urls);
    }
  }

  /** Empty if no node is up. */
  public Optional<Health> health() {
    return get("/health").map(body -> read(body, Health.class));
  }

  /** Empty if no node knows the operator, or none answers. */
  public Optional<OperatorStatus> status(String topology, String operator) {
    return get("/api/v1/topologies/" + segment(topology) + "/operators/" + segment(operator))
        .map(body -> read(body, OperatorStatus.class));
  }

  private Optional<byte[]> get(String path) {
    for (URI node : nodes) {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(node + path)).timeout(TIMEOUT).build();
      try {
        HttpResponse<byte[]> response = http.send(request, HttpResponse.BodyHandlers.ofByteArray());
        if (response.statusCode() == 200) {
          return Optional.of(response.body());
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(ControllerClient.class).debug("{} did not answer", node, e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new FailureException("interrupted", e);
      }
    }
    return Optional.empty();
  }

  private <T> T read(byte[] body, Class<T> type) {
    try {
      return JSON.readValue(body, type);
    } catch (IOException e) {
      throw new FailureException("what answers at " + urls + " is not a controller", e);
    }
  }

  private static String segment(String name) {
    return URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20");
  }
}
