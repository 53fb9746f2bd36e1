package io.evenkeel.bridge.internal.link;

import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.FrameQueue;
import io.evenkeel.protocol.internal.wire.LinkGreeting;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One WebSocket to one controller node. Its state is touched on the link's thread alone. */
final class LinkSocket implements WebSocket.Listener {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

  /** Beyond this many unsent frames, new ones are dropped. The protocol repeats what matters. */
  private static final int MAX_UNSENT = 4096;

  private final Executor thread;
  private final Events events;
  private final FrameQueue unsent = new FrameQueue();
  private final ByteArrayOutputStream arriving = new ByteArrayOutputStream();

  private @Nullable WebSocket socket;
  private boolean sending;
  private boolean greeted;
  private boolean ended;
  private volatile long heardNanos = System.nanoTime();

  /** Called on the link's thread. */
  interface Events {
    void onReady();

    void onFrame(Frame frame);

    void onEnded(String cause);
  }

  LinkSocket(Executor thread, Events events) {
    this.thread = thread;
    this.events = events;
  }

  void open(HttpClient client, URI controller, ControllerCredentials credentials) {
    WebSocket.Builder builder = client.newWebSocketBuilder().connectTimeout(CONNECT_TIMEOUT);
    credentials.authorization().ifPresent(value -> builder.header("Authorization", value));
    endOnFailure(builder.buildAsync(ControllerUrls.link(controller), this));
  }

  /** Keeps the frame for {@link #flush}, or drops it unless the greetings are over. */
  void queue(byte[] frame) {
    if (greeted && !ended && unsent.size() < MAX_UNSENT) {
      unsent.add(frame);
    }
  }

  /** Ends a connection whose other side has vanished without closing it. */
  void checkAlive(Duration silence) {
    if (System.nanoTime() - heardNanos > silence.toNanos()) {
      end("no answer for " + silence.toSeconds() + " s");
    } else if (socket != null && !ended) {
      // A ping that cannot be sent shows as silence.
      CompletableFuture<WebSocket> unused = socket.sendPing(ByteBuffer.allocate(0));
    }
  }

  void end(String cause) {
    if (socket != null) {
      socket.abort();
    }
    if (!ended) {
      ended = true;
      events.onEnded(cause);
    }
  }

  @Override
  public void onOpen(WebSocket opened) {
    thread.execute(
        () -> {
          socket = opened;
          if (ended) {
            opened.abort();
            return;
          }
          unsent.add(WireCodec.encode(new LinkGreeting(WireCodec.VERSION, null)));
          flush();
          opened.request(1);
        });
  }

  @Override
  public @Nullable CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean last) {
    heardNanos = System.nanoTime();
    byte[] piece = new byte[data.remaining()];
    data.get(piece);
    thread.execute(
        () -> {
          onPiece(piece, last);
          from.request(1);
        });
    return null;
  }

  @Override
  public @Nullable CompletionStage<?> onPong(WebSocket from, ByteBuffer data) {
    heardNanos = System.nanoTime();
    from.request(1);
    return null;
  }

  @Override
  public @Nullable CompletionStage<?> onClose(WebSocket from, int status, String reason) {
    thread.execute(() -> end("the controller closed the link"));
    return null;
  }

  @Override
  public void onError(WebSocket from, Throwable error) {
    thread.execute(() -> end(error.toString()));
  }

  private void onPiece(byte[] piece, boolean last) {
    arriving.writeBytes(piece);
    if (arriving.size() > WireCodec.MAX_FRAME_BYTES) {
      end("the controller sent a frame of over " + WireCodec.MAX_FRAME_BYTES + " bytes");
    } else if (last && !ended) {
      byte[] message = arriving.toByteArray();
      arriving.reset();
      try {
        onMessage(message);
      } catch (RuntimeException e) {
        end(e.toString());
      }
    }
  }

  private void onMessage(byte[] message) {
    if (greeted) {
      events.onFrame(WireCodec.decode(message, Frame.class));
      return;
    }
    String refusal = WireCodec.decode(message, LinkGreeting.class).refusal();
    if (refusal != null) {
      end("refused: " + refusal);
    } else {
      greeted = true;
      events.onReady();
    }
  }

  /** Sends what is queued. The JDK's client takes one message at a time. */
  void flush() {
    if (sending || socket == null || unsent.size() == 0) {
      return;
    }
    sending = true;
    endOnFailure(
        socket
            .sendBinary(unsent.take(), true)
            .thenRunAsync(
                () -> {
                  sending = false;
                  flush();
                },
                thread));
  }

  private void endOnFailure(CompletableFuture<?> step) {
    CompletableFuture<?> unused =
        step.whenCompleteAsync(
            (done, failure) -> {
              if (failure != null) {
                end(describe(Objects.requireNonNullElse(failure.getCause(), failure)));
              }
            },
            thread);
  }

  private static String describe(Throwable failure) {
    if (failure instanceof WebSocketHandshakeException refused) {
      int status = refused.getResponse().statusCode();
      return status == 401
          ? "the token is missing or wrong: set "
              + ControllerCredentials.TOKEN_VARIABLE
              + " for the workers, or call BalancedTopologyBuilder.setToken"
          : "refused with HTTP status " + status;
    }
    return failure.toString();
  }
}
