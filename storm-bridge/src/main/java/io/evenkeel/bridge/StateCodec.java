package io.evenkeel.bridge;

/** Turns a key's state into bytes and back, so that it can move to another worker or be stored. */
public interface StateCodec<S> {
  /** Must leave the state unchanged: if the migration aborts, it stays in use. */
  byte[] encode(S state);

  S decode(byte[] bytes);
}
