package io.evenkeel.controller.internal.http;

import akka.http.impl.engine.ws.FrameEvent;
import akka.http.impl.engine.ws.FrameHeader;
import akka.http.impl.engine.ws.FrameStart;
import java.io.ByteArrayOutputStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Joins the pieces of a client's WebSocket frames into binary messages and control frames (RFC
 * 6455).
 */
final class WebSocketReader {
  static final byte CONTINUATION = 0;
  static final byte BINARY = 2;
  static final byte CLOSE = 8;
  static final byte PING = 9;
  static final byte PONG = 10;

  private static final int MAX_CONTROL_BYTES = 125;

  private final int maxBytes;
  private final ByteArrayOutputStream control = new ByteArrayOutputStream();
  private @Nullable ByteArrayOutputStream message;
  private @Nullable FrameHeader header;
  private int offset;

  /** A whole message, or a control frame, which may come between a message's frames. */
  @SuppressWarnings("ArrayRecordComponent")
  record Whole(byte opcode, byte[] bytes) {}

  WebSocketReader(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  /**
   * What this piece completes, if anything.
   *
   * @throws IllegalArgumentException if the client breaks the protocol, sends text, or too much
   */
  @Nullable Whole add(FrameEvent piece) {
    if (piece instanceof FrameStart start) {
      begin(start.header());
    }
    FrameHeader frame = Objects.requireNonNull(header);
    boolean isControl = frame.opcode().isControl();
    ByteArrayOutputStream whole = isControl ? control : Objects.requireNonNull(message);
    whole.writeBytes(unmask(piece.data().toArray(), (Integer) frame.mask().get()));
    if (!piece.lastPart() || !frame.fin()) {
      return null;
    } else if (isControl) {
      return new Whole(frame.opcode().code(), whole.toByteArray());
    }
    message = null;
    return new Whole(BINARY, whole.toByteArray());
  }

  private void begin(FrameHeader frame) {
    require(frame.mask().isDefined(), "a client must mask its frames");
    require(!frame.rsv1() && !frame.rsv2() && !frame.rsv3(), "no extension was agreed");
    byte opcode = frame.opcode().code();
    if (opcode == CLOSE || opcode == PING || opcode == PONG) {
      require(
          frame.fin() && frame.length() <= MAX_CONTROL_BYTES, "a control frame is short and whole");
      control.reset();
    } else {
      require(
          opcode == (message == null ? BINARY : CONTINUATION),
          "the link carries binary messages only, one after another");
      message = Objects.requireNonNullElseGet(message, ByteArrayOutputStream::new);
      require(frame.length() <= maxBytes - message.size(), "the message is too large");
    }
    header = frame;
    offset = 0;
  }

  private byte[] unmask(byte[] bytes, int mask) {
    int rotated = Integer.rotateLeft(mask, Byte.SIZE * (offset % Integer.BYTES));
    for (int at = 0; at < bytes.length; at++) {
      rotated = Integer.rotateLeft(rotated, Byte.SIZE);
      bytes[at] ^= (byte) rotated;
    }
    offset += bytes.length;
    return bytes;
  }

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw new IllegalArgumentException(rule);
    }
  }
}
