package io.evenkeel.protocol.internal.key;

/** The kinds of key. These numbers enter the hash and the encoding, so they never change. */
final class KeyTag {
  static final int NULL = 0;
  static final int FALSE = 1;
  static final int TRUE = 2;
  static final int WHOLE = 3;
  static final int REAL = 4;
  static final int DECIMAL = 5;
  static final int TEXT = 6;
  static final int BYTES = 7;
  static final int ENUM = 8;
  static final int LIST = 9;

  private KeyTag() {}
}
