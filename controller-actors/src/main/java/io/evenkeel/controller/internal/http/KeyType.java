package io.evenkeel.controller.internal.http;

import io.evenkeel.protocol.internal.key.EnumConstant;
import io.evenkeel.protocol.internal.key.Key;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** How to read a key that was given as text. The string "1" and the number 1 are two keys. */
public enum KeyType {
  STRING,
  /** A whole number, or else a double. */
  NUMBER,
  /** A {@link BigDecimal}, whose 0.1 is not a double's. */
  DECIMAL,
  /** Also a boolean, null, or the list that several key fields make. */
  JSON,
  /** In hexadecimal. */
  BYTES,
  /** The class's binary name, a dot and the constant. */
  ENUM;

  static KeyType named(String name) {
    return Arrays.stream(values())
        .filter(type -> type.toString().equals(name))
        .findFirst()
        .orElseThrow(() -> new ApiException(400, "'type' must be one of " + List.of(values())));
  }

  Key read(String text) {
    try {
      return Key.of(
          switch (this) {
            case STRING -> text;
            case NUMBER ->
                text.matches("[-+]?\\d+") ? new BigInteger(text) : (Object) Double.valueOf(text);
            case DECIMAL -> new BigDecimal(text);
            case JSON -> JsonBodies.read(text, Object.class);
            case BYTES -> HexFormat.of().parseHex(text.replaceFirst("^0x", ""));
            case ENUM -> constant(text);
          });
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new ApiException(400, "that is not a key of type " + this + ": " + e.getMessage());
    }
  }

  private static EnumConstant constant(String text) {
    int dot = text.lastIndexOf('.');
    if (dot < 1) {
      throw new IllegalArgumentException("write it as com.example.Colour.RED");
    }
    return new EnumConstant(text.substring(0, dot), text.substring(dot + 1));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
