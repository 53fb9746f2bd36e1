package io.evenkeel.bench.internal.controller;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.FrameQueue;
import io.evenkeel.protocol.internal.wire.LinkGreeting;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A simulated worker's WebSocket. Unlike a real worker's it never drops a frame or reconnects
 * unasked, which would hide a controller that falls behind.
 */
public final class SimulatedLink implements AutoCloseable {
  private final WebSocket.Builder builder;
  private URI controller;
  private final long incarnation = System.currentTimeMillis();
  private CompletableFuture<WebSocket> socket = new CompletableFuture<>();
  private CompletableFuture<WebSocket> sent = socket;
  private String address = "";
  private long messages;

  public SimulatedLink(WebSocket.Builder builder, URI controller) {
    this.builder = builder;
    this.controller = controller;
  }

  synchronized void open(String operator, Consumer<CoordinatorDirective> follower) {
    address = operator;
    socket = builder.buildAsync(ControllerUrls.link(controller), new Listener(follower));
    sent = socket;
    enqueue(ByteBuffer.wrap(WireCodec.encode(new LinkGreeting(WireCodec.VERSION, null))));
  }

  /** Ends the connection. The next one goes to this node. */
  synchronized void redirect(URI next) {
    close();
    controller = next;
  }

  void send(ToCoordinator message) {
    sendTogether(List.of(message));
  }

  /** As a worker sends its tasks' reports. */
  synchronized void sendTogether(List<ToCoordinator> all) {
    FrameQueue outbox = new FrameQueue();
    for (ToCoordinator message : all) {
      Fragment.cut(++messages, message)
          .forEach(
              fragment -> outbox.add(WireCodec.encode(new Frame(address, incarnation, fragment))));
    }
    while (outbox.size() > 0) {
      enqueue(outbox.take());
    }
  }

  @Override
  public synchronized void close() {
    CompletableFuture<Void> unused = socket.thenAccept(WebSocket::abort);
  }

  private void enqueue(ByteBuffer bytes) {
    sent = sent.thenCompose(open -> open.sendBinary(bytes, true));
  }

  private static final class Listener implements WebSocket.Listener {
    private final Consumer<CoordinatorDirective> follower;
    private final FragmentAssembler<CoordinatorDirective> directives =
        new FragmentAssembler<>(CoordinatorDirective.class);
    private final ByteArrayOutputStream arriving = new ByteArrayOutputStream();
    private boolean greeted;

    Listener(Consumer<CoordinatorDirective> follower) {
      this.follower = follower;
    }

    @Override
    public @Nullable CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean last) {
      while (data.hasRemaining()) {
        arriving.write(data.get());
      }
      if (last) {
        if (greeted) {
          Frame frame = WireCodec.decode(arriving.toByteArray(), Frame.class);
          directives.add(frame.fragment()).ifPresent(follower);
        }
        greeted = true;
        arriving.reset();
      }
      from.request(1);
      return null;
    }
  }
}
