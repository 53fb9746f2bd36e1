package io.evenkeel.integration.operate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Which answer counts when no node serves a call. Each node here always gives the same. */
class ControllerClientTest {
  private final List<HttpServer> nodes = new ArrayList<>();

  @AfterEach
  void stop() {
    nodes.forEach(node -> node.stop(0));
  }

  @Test
  void aNodeThatKnowsTheOperatorOutweighsOneThatHasJustStartedInEitherOrder() throws IOException {
    String busy = node(503, "try again");
    String fresh = node(404, "no such operator");

    for (String urls : List.of(busy + "," + fresh, fresh + "," + busy)) {
      assertThatThrownBy(() -> new ControllerClient(urls).get("/", Object.class))
          .isInstanceOf(FailureException.class)
          .hasMessage("try again");
    }
  }

  @Test
  void anOperatorThatNoNodeKnowsIsTheUsersMistake() throws IOException {
    String urls = node(404, "no such operator") + "," + node(404, "no such operator");

    assertThatThrownBy(() -> new ControllerClient(urls).get("/", Object.class))
        .isInstanceOf(UsageException.class)
        .hasMessage("no such operator");
  }

  private String node(int status, String error) throws IOException {
    HttpServer node =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    byte[] body = ("{\"error\": \"" + error + "\"}").getBytes(UTF_8);
    node.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(status, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    node.start();
    nodes.add(node);
    return "http://127.0.0.1:" + node.getAddress().getPort();
  }
}
