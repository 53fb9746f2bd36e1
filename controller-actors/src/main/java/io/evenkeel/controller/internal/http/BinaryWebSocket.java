package io.evenkeel.controller.internal.http;

import akka.http.impl.engine.ws.FrameEvent;
import akka.http.impl.engine.ws.Protocol;
import akka.http.impl.engine.ws.UpgradeToWebSocketLowLevel;
import akka.http.javadsl.model.AttributeKeys;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.stream.Attributes;
import akka.stream.BidiShape;
import akka.stream.Inlet;
import akka.stream.Outlet;
import akka.stream.javadsl.BidiFlow;
import akka.stream.javadsl.Flow;
import akka.stream.stage.AbstractInHandler;
import akka.stream.stage.AbstractOutHandler;
import akka.stream.stage.GraphStage;
import akka.stream.stage.GraphStageLogic;
import akka.stream.stage.TimerGraphStageLogic;
import akka.util.ByteString;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.time.Duration;
import org.slf4j.LoggerFactory;
import scala.Option;

/**
 * The server's end of a WebSocket of whole binary messages, on Akka's handshake and frame parser.
 *
 * <p>Akka's own message layer builds and runs two or three streams for every message. In a node
 * that has just started, that took most of the processor, and it never caught up with 200 workers.
 * The frame layer is internal to Akka HTTP, so check this class when that is upgraded.
 */
final class BinaryWebSocket extends GraphStage<BidiShape<FrameEvent, byte[], byte[], FrameEvent>> {
  private static final int NORMAL = 1000;
  private static final int REFUSED = 1008;
  private static final Duration PEER_CLOSES_WITHIN = Duration.ofSeconds(3);

  private final Inlet<FrameEvent> fromPeer = Inlet.create("fromPeer");
  private final Outlet<byte[]> toHandler = Outlet.create("toHandler");
  private final Inlet<byte[]> fromHandler = Inlet.create("fromHandler");
  private final Outlet<FrameEvent> toPeer = Outlet.create("toPeer");
  private final BidiShape<FrameEvent, byte[], byte[], FrameEvent> shape =
      BidiShape.of(fromPeer, toHandler, fromHandler, toPeer);

  private BinaryWebSocket() {}

  /** The handler must end its output when it stops reading. */
  static HttpResponse accept(HttpRequest request, Flow<byte[], byte[], ?> handler) {
    if (!(request.getAttribute(AttributeKeys.webSocketUpgrade).orElse(null)
        instanceof UpgradeToWebSocketLowLevel upgrade)) {
      throw new ApiException(400, "this path takes only a WebSocket");
    }
    return upgrade.handleFrames(
        BidiFlow.fromGraph(new BinaryWebSocket())
            .join(handler)
            .<Object>mapMaterializedValue(none -> none),
        Option.empty());
  }

  @Override
  public BidiShape<FrameEvent, byte[], byte[], FrameEvent> shape() {
    return shape;
  }

  @Override
  public GraphStageLogic createLogic(Attributes attributes) {
    return new Connection();
  }

  private static FrameEvent frame(byte opcode, byte[] bytes) {
    return FrameEvent.fullFrame(
        Protocol.Opcode$.MODULE$.forCode(opcode),
        Option.empty(),
        ByteString.fromArrayUnsafe(bytes),
        true,
        false,
        false,
        false);
  }

  private final class Connection extends TimerGraphStageLogic {
    private final WebSocketReader reader = new WebSocketReader(WireCodec.MAX_FRAME_BYTES);
    private boolean closing;

    Connection() {
      super(shape);
      setHandler(
          fromPeer,
          new AbstractInHandler() {
            @Override
            public void onPush() {
              onPiece(grab(fromPeer));
            }
          });
      setHandler(
          toHandler,
          new AbstractOutHandler() {
            @Override
            public void onPull() {
              readOn();
            }

            @Override
            public void onDownstreamFinish(Throwable cause) {
              // Its output ends next, and says why.
            }
          });
      setHandler(
          fromHandler,
          new AbstractInHandler() {
            @Override
            public void onPush() {
              emit(toPeer, frame(WebSocketReader.BINARY, grab(fromHandler)));
            }

            @Override
            public void onUpstreamFinish() {
              close(NORMAL);
            }

            @Override
            public void onUpstreamFailure(Throwable cause) {
              refuse(cause);
            }
          });
      setHandler(
          toPeer,
          new AbstractOutHandler() {
            @Override
            public void onPull() {
              if (!hasBeenPulled(fromHandler)) {
                tryPull(fromHandler);
              }
            }
          });
    }

    @Override
    public void onTimer(Object key) {
      completeStage();
    }

    private void onPiece(FrameEvent piece) {
      WebSocketReader.Whole whole;
      try {
        whole = closing || isClosed(toHandler) ? null : reader.add(piece);
      } catch (IllegalArgumentException e) {
        refuse(e);
        return;
      }
      if (whole == null || whole.opcode() == WebSocketReader.PONG) {
        readOn();
      } else if (whole.opcode() == WebSocketReader.PING) {
        // Reading waits for it, so a peer that does not read cannot pile up answers.
        emit(
            toPeer,
            frame(WebSocketReader.PONG, whole.bytes()),
            (akka.japi.function.Effect) this::readOn);
      } else if (whole.opcode() == WebSocketReader.CLOSE) {
        close(NORMAL);
      } else {
        push(toHandler, whole.bytes());
      }
    }

    private void readOn() {
      if (!hasBeenPulled(fromPeer)) {
        tryPull(fromPeer);
      }
    }

    private void refuse(Throwable cause) {
      LoggerFactory.getLogger(BinaryWebSocket.class).warn("Closing a link: {}", cause.toString());
      close(REFUSED);
    }

    /** It reads on, since closing a socket with unread bytes can lose what was last written. */
    private void close(int code) {
      closing = true;
      complete(toHandler);
      cancel(fromHandler);
      emit(toPeer, FrameEvent.closeFrame(code, "", Option.empty()));
      complete(toPeer);
      scheduleOnce("close", PEER_CLOSES_WITHIN);
      readOn();
    }
  }
}
