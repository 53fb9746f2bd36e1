package io.evenkeel.protocol.internal.bytes;

import java.nio.ByteBuffer;

/** For bytes that are only lent. */
public final class ByteBuffers {
  private ByteBuffers() {}

  public static byte[] copyOf(ByteBuffer lent) {
    byte[] own = new byte[lent.remaining()];
    lent.get(lent.position(), own);
    return own;
  }
}
