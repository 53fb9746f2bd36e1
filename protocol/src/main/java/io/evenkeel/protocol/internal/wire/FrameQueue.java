package io.evenkeel.protocol.internal.wire;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A worker's encoded frames that wait to be sent. As many as fit share a WebSocket message, since a
 * message costs a controller more than the frame in it does.
 */
public final class FrameQueue {
  private final Queue<byte[]> frames = new ArrayDeque<>();

  public void add(byte[] frame) {
    frames.add(frame);
  }

  public int size() {
    return frames.size();
  }

  /** Takes the next message. There must be a frame. */
  public ByteBuffer take() {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    do {
      message.writeBytes(frames.remove());
    } while (!frames.isEmpty()
        && message.size() + frames.element().length <= WireCodec.MAX_FRAME_BYTES);
    return ByteBuffer.wrap(message.toByteArray());
  }
}
