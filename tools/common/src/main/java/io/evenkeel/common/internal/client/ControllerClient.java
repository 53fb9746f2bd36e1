package io.evenkeel.common.internal.client;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.ApiViews;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Calls the first of a cluster's nodes that can answer. */
public final class ControllerClient {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private final String urls;
  private final List<URI> nodes;
  private final ControllerCredentials credentials;
  private final HttpClient http;

  /** The node to try first, so that a dead one costs its timeout once only. */
  private volatile int preferred;

  /** A call that did not succeed, in one line. */
  public static final class Unserved extends Exception {
    private static final long serialVersionUID = 1;
    private static final int NO_ANSWER = 0;

    private final int status;

    Unserved(int status, String message) {
      super(message);
      this.status = status;
    }

    /** Whether the controller answered that it will be able to, in a while. */
    public boolean notYet() {
      return status == 503;
    }

    /** Whether the request itself is at fault. */
    public boolean refused() {
      return status / 100 == 4;
    }

    public RuntimeException forUser() {
      String message = String.valueOf(getMessage());
      return refused() ? new UsageException(message) : new FailureException(message);
    }
  }

  /**
   * A client for the nodes at these URLs, with commas between, and the environment's credentials.
   *
   * @throws IllegalArgumentException if one is not a URL
   */
  public ControllerClient(String urls) {
    this(urls, ControllerCredentials.NONE.orFrom(System.getenv()));
  }

  public ControllerClient(String urls, ControllerCredentials credentials) {
    this.urls = urls;
    this.nodes = ControllerUrls.parse(urls);
    this.credentials = credentials;
    this.http = credentials.client().connectTimeout(CONNECT_TIMEOUT).build();
  }

  public static String pathOf(String topology, String operator) {
    return pathOf(topology) + "/operators/" + encode(operator);
  }

  public static String pathOf(String topology) {
    return "/api/v1/topologies/" + encode(topology);
  }

  public static String encode(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20");
  }

  public String urls() {
    return urls;
  }

  /** Fails unless a node answers and accepts the token. */
  public void requireReachable() {
    get("/api/v1/cluster", ApiViews.Cluster.class);
  }

  /** Empty if the operator is unknown or not connected, or no node answers. */
  public Optional<OperatorStatus> status(String topology, String operator) {
    return tryGet(pathOf(topology, operator), ApiViews.Operator.class)
        .filter(ApiViews.Operator::connected)
        .map(ApiViews.Operator::status);
  }

  public <T> T get(String path, Class<T> type) {
    return send("GET", path, null, type);
  }

  /** A call whose failure ends the command. */
  public <T> T send(String method, String path, @Nullable Object body, Class<T> type) {
    try {
      return call(method, path, body, type);
    } catch (Unserved e) {
      throw e.forUser();
    }
  }

  /** Every action is safe to repeat, so any call may go on to the next node. */
  public <T> T call(String method, String path, @Nullable Object body, Class<T> type)
      throws Unserved {
    Unserved worst = new Unserved(Unserved.NO_ANSWER, "no controller answers at " + urls);
    int first = preferred;
    for (int tried = 0; tried < nodes.size(); tried++) {
      int node = (first + tried) % nodes.size();
      try {
        T answer = read(exchange(nodes.get(node), method, path, body), type);
        preferred = node;
        return answer;
      } catch (Unserved e) {
        if (e.refused() && e.status != 404) {
          throw e;
        }
        // A node that has just started may not have heard of an operator that another knows.
        worst = e.status == 404 && worst.notYet() ? worst : e;
      } catch (IOException e) {
        worst = e instanceof SSLException ? tlsFailure(nodes.get(node), e) : worst;
      }
    }
    throw worst;
  }

  private <T> Optional<T> tryGet(String path, Class<T> type) {
    try {
      return Optional.of(call("GET", path, null, type));
    } catch (Unserved e) {
      return Optional.empty();
    }
  }

  private HttpResponse<byte[]> exchange(URI node, String method, String path, @Nullable Object body)
      throws IOException {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(node + path)).timeout(TIMEOUT);
    credentials.authorization().ifPresent(value -> request.header("Authorization", value));
    if (body != null) {
      request
          .header("Content-Type", "application/json")
          .method(method, BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)));
    }
    try {
      return http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new FailureException("interrupted", e);
    }
  }

  private static <T> T read(HttpResponse<byte[]> response, Class<T> type) throws Unserved {
    int status = response.statusCode();
    String node = response.uri().getAuthority();
    if (status == 401) {
      throw new Unserved(
          status,
          "the controller at "
              + node
              + " needs its token in "
              + ControllerCredentials.TOKEN_VARIABLE);
    } else if (status == 414) {
      throw new Unserved(status, "the name or key is too long for a request");
    }
    try {
      if (status / 100 == 2) {
        return JSON.readValue(response.body(), type);
      }
      String error = JSON.readTree(response.body()).required("error").asText();
      throw new Unserved(status, error);
    } catch (IOException | IllegalArgumentException e) {
      throw new Unserved(Unserved.NO_ANSWER, "what answers at " + node + " is not a controller");
    }
  }

  private static Unserved tlsFailure(URI node, IOException failure) {
    return new Unserved(
        Unserved.NO_ANSWER,
        "TLS with %s failed (for your own authority, set %s): %s"
            .formatted(node, ControllerCredentials.CA_VARIABLE, failure.getMessage()));
  }
}
