package io.evenkeel.protocol.internal.key;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes and reads canonical values: a {@link KeyTag}, then the value. */
final class KeyEncoding {
  private KeyEncoding() {}

  static void write(@Nullable Object value, ByteSink out) {
    if (value == null) {
      out.writeByte(KeyTag.NULL);
    } else if (value instanceof Boolean flag) {
      out.writeByte(flag ? KeyTag.TRUE : KeyTag.FALSE);
    } else if (value instanceof Long whole) {
      out.writeByte(KeyTag.WHOLE);
      out.writeLong(whole);
    } else if (value instanceof Double real) {
      out.writeByte(KeyTag.REAL);
      out.writeLong(Double.doubleToLongBits(real));
    } else if (value instanceof BigDecimal decimal) {
      out.writeByte(KeyTag.DECIMAL);
      out.writeInt(decimal.scale());
      out.writeBlock(decimal.unscaledValue().toByteArray());
    } else if (value instanceof String text) {
      out.writeByte(KeyTag.TEXT);
      out.writeText(text);
    } else if (value instanceof byte[] bytes) {
      out.writeByte(KeyTag.BYTES);
      out.writeBlock(bytes);
    } else if (value instanceof EnumConstant constant) {
      out.writeByte(KeyTag.ENUM);
      out.writeText(constant.type());
      out.writeText(constant.name());
    } else {
      List<?> list = (List<?>) value;
      out.writeByte(KeyTag.LIST);
      out.writeCount(list.size());
      list.forEach(part -> write(part, out));
    }
  }

  static @Nullable Object read(ByteSource in, int depth) {
    int tag = in.readByte();
    return switch (tag) {
      case KeyTag.NULL -> null;
      case KeyTag.FALSE -> false;
      case KeyTag.TRUE -> true;
      case KeyTag.WHOLE -> in.readLong();
      case KeyTag.REAL -> Double.longBitsToDouble(in.readLong());
      case KeyTag.DECIMAL -> readDecimal(in);
      case KeyTag.TEXT -> in.readText();
      case KeyTag.BYTES -> in.readBlock();
      case KeyTag.ENUM -> new EnumConstant(in.readText(), in.readText());
      case KeyTag.LIST -> readList(in, depth);
      default -> throw new IllegalArgumentException("unknown kind of key: " + tag);
    };
  }

  private static BigDecimal readDecimal(ByteSource in) {
    int scale = in.readInt();
    return new BigDecimal(new BigInteger(in.readBlock()), scale);
  }

  private static List<@Nullable Object> readList(ByteSource in, int depth) {
    KeyValues.requireDepth(depth);
    List<@Nullable Object> parts = new ArrayList<>();
    for (int left = in.readLength(); left > 0; left--) {
      parts.add(read(in, depth + 1));
    }
    return parts;
  }
}
