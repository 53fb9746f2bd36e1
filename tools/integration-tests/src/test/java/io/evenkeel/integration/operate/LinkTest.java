package io.evenkeel.integration.operate;

import static io.evenkeel.integration.operate.ControllerFixture.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import io.evenkeel.protocol.internal.wire.LinkGreeting;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.io.ByteArrayOutputStream;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinkTest {
  private static ControllerFixture fixture;

  @BeforeAll
  static void start() {
    fixture = new ControllerFixture();
    fixture.start("bystander");
  }

  @AfterAll
  static void stop() {
    fixture.close();
  }

  static Stream<Named<Consumer<WebSocket>>> wrongs() {
    // In CBOR, an object whose unknown field "x" is a list in a list in a list ...
    byte[] nested = new byte[100_000];
    Arrays.fill(nested, (byte) 0x81);
    System.arraycopy(new byte[] {(byte) 0xa1, 0x61, 'x'}, 0, nested, 0, 3);
    return Stream.of(
        named("text", socket -> socket.sendText("hello", true)),
        named("nothing", sending(new byte[0])),
        named("deep nesting", sending(nested)),
        named("a Java object", sending(new byte[] {(byte) 0xac, (byte) 0xed, 0, 5, 0x70})),
        named("a frame without its parts", sending(WireCodec.encode(Map.of("worker", 1)))),
        named(
            "the start of too much",
            socket ->
                socket.sendBinary(ByteBuffer.allocate(WireCodec.MAX_FRAME_BYTES + 1), false)));
  }

  @ParameterizedTest
  @MethodSource("wrongs")
  void aWrongFrameEndsItsOwnLinkOnly(Consumer<WebSocket> wrong) throws Exception {
    Ending ending = new Ending();
    WebSocket socket = open(fixture.http.newWebSocketBuilder(), ending);
    socket
        .sendBinary(
            ByteBuffer.wrap(WireCodec.encode(new LinkGreeting(WireCodec.VERSION, null))), true)
        .join();

    wrong.accept(socket);

    assertThat(ending.ended).succeedsWithin(Duration.ofSeconds(30));
    long before = bystandersInterval();
    until("the other link reports on", () -> bystandersInterval() > before);
  }

  @Test
  void aPingIsAnsweredAndSoIsAClose() {
    Ending ending = new Ending();
    WebSocket socket = open(fixture.http.newWebSocketBuilder(), ending);

    socket.sendPing(ByteBuffer.wrap(new byte[] {42})).join();
    assertThat(ending.pong).succeedsWithin(Duration.ofSeconds(30)).isEqualTo((byte) 42);
    socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
    assertThat(ending.ended).succeedsWithin(Duration.ofSeconds(30));
  }

  @Test
  void aWorkerOfALaterProtocolIsToldWhyBeforeItsLinkEnds() {
    Ending ending = new Ending();

    sending(WireCodec.encode(new LinkGreeting(99, null)))
        .accept(open(fixture.http.newWebSocketBuilder(), ending));

    assertThat(ending.ended).succeedsWithin(Duration.ofSeconds(30));
    assertThat(WireCodec.decode(ending.received.toByteArray(), LinkGreeting.class).refusal())
        .contains("version 99");
  }

  @Test
  void anotherSitesPageCannotOpenTheLink() {
    WebSocket.Builder page =
        fixture.http.newWebSocketBuilder().header("Origin", "https://elsewhere.example");

    assertThatThrownBy(() -> open(page, new Ending()))
        .cause()
        .isInstanceOfSatisfying(
            WebSocketHandshakeException.class,
            refused -> assertThat(refused.getResponse().statusCode()).isEqualTo(403));
  }

  private static long bystandersInterval() throws Exception {
    return fixture
        .json(ControllerClient.pathOf("bystander", "count"))
        .requiredAt("/traffic/interval")
        .asLong();
  }

  private static Consumer<WebSocket> sending(byte[] bytes) {
    return socket -> socket.sendBinary(ByteBuffer.wrap(bytes), true);
  }

  private static WebSocket open(WebSocket.Builder builder, Ending ending) {
    return builder.buildAsync(ControllerUrls.link(fixture.node.url()), ending).join();
  }

  private static final class Ending implements WebSocket.Listener {
    final CompletableFuture<Void> ended = new CompletableFuture<>();
    final CompletableFuture<Byte> pong = new CompletableFuture<>();
    final ByteArrayOutputStream received = new ByteArrayOutputStream();

    @Override
    public CompletionStage<?> onBinary(WebSocket socket, ByteBuffer data, boolean last) {
      while (data.hasRemaining()) {
        received.write(data.get());
      }
      socket.request(1);
      return null;
    }

    @Override
    public CompletionStage<?> onPong(WebSocket socket, ByteBuffer data) {
      pong.complete(data.get());
      socket.request(1);
      return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket socket, int status, String reason) {
      ended.complete(null);
      return null;
    }

    @Override
    public void onError(WebSocket socket, Throwable error) {
      ended.complete(null);
    }
  }
}
