package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;

/** Stands where a bolt names no codec of its own. */
public record DefaultCodec<S>(KryoCodec<S> kryo) implements StateCodec<S> {
  @Override
  public byte[] encode(S state) {
    return kryo.encode(state);
  }

  @Override
  public S decode(byte[] bytes) {
    return kryo.decode(bytes);
  }
}
