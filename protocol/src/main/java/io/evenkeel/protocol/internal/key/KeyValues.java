package io.evenkeel.protocol.internal.key;

import static java.util.Objects.requireNonNull;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Hashes and compares the values that tuples carry, without allocating for the common types.
 *
 * <p>The <em>canonical</em> form of a key is the one that is kept: null, {@link Boolean}, {@link
 * String}, {@link Long} for a whole number in its range, {@link Double} for another number that it
 * holds exactly, {@link BigDecimal} for the rest, {@link EnumConstant}, a private {@code byte[]},
 * or an unmodifiable list of those.
 *
 * <p>The hash is a stored format: routing and state are filed under it, so it never changes.
 */
public final class KeyValues {
  static final int MAX_DEPTH = 16;

  /** Making a decimal canonical takes quadratic time. */
  private static final int MAX_DECIMAL_BITS = 8192;

  private static final Hasher64 HASHER = Hashing.komihash5_0();

  private KeyValues() {}

  /**
   * The hash of a raw or canonical value.
   *
   * @throws IllegalArgumentException if the value cannot be a key
   */
  public static long hash(@Nullable Object value) {
    // The general method is too large for the JIT to inline.
    return value instanceof String text ? HASHER.hashCharsToLong(text) : hash(value, 0);
  }

  private static long hash(@Nullable Object value, int depth) {
    if (value instanceof String text) {
      return HASHER.hashCharsToLong(text);
    } else if (isWhole(value)) {
      return tagged(KeyTag.WHOLE, ((Number) requireNonNull(value)).longValue());
    } else if (value == null) {
      return tagged(KeyTag.NULL, 0);
    } else if (value instanceof Boolean flag) {
      return tagged(flag ? KeyTag.TRUE : KeyTag.FALSE, 0);
    } else if (value instanceof byte[] bytes) {
      return tagged(KeyTag.BYTES, HASHER.hashBytesToLong(bytes));
    } else if (value instanceof Enum<?> constant) {
      return tagged(KeyTag.ENUM, HASHER.hashCharsToLong(constant.name()));
    } else if (value instanceof EnumConstant constant) {
      return tagged(KeyTag.ENUM, HASHER.hashCharsToLong(constant.name()));
    } else if (value instanceof List<?> list) {
      requireDepth(depth);
      long hash = tagged(KeyTag.LIST, list.size());
      for (int i = 0; i < list.size(); i++) {
        hash = HASHER.hashLongLongToLong(hash, hash(list.get(i), depth + 1));
      }
      return hash;
    }
    Number number = canonicalNumber(value);
    if (number instanceof Long whole) {
      return tagged(KeyTag.WHOLE, whole);
    } else if (number instanceof Double real) {
      return tagged(KeyTag.REAL, Double.doubleToLongBits(real));
    }
    return tagged(KeyTag.DECIMAL, HASHER.hashCharsToLong(number.toString()));
  }

  /** Whether {@code value}, raw or canonical, is the key whose canonical form is given. */
  public static boolean matches(@Nullable Object canonical, @Nullable Object value) {
    if (value == null || value instanceof String || value instanceof Boolean) {
      return Objects.equals(value, canonical);
    } else if (isWhole(value)) {
      return canonical instanceof Long whole && whole == ((Number) value).longValue();
    } else if (value instanceof byte[] bytes) {
      return canonical instanceof byte[] kept && Arrays.equals(kept, bytes);
    } else if (value instanceof Enum<?> constant) {
      return canonical instanceof EnumConstant kept
          && kept.name().equals(constant.name())
          && kept.type().equals(constant.getDeclaringClass().getName());
    } else if (value instanceof List<?> list) {
      return canonical instanceof List<?> kept && allMatch(kept, list);
    }
    return Objects.equals(canonical(value), canonical);
  }

  /** The form to keep. It shares nothing mutable with {@code value}, which was hashed before. */
  public static @Nullable Object canonical(@Nullable Object value) {
    if (value == null
        || value instanceof String
        || value instanceof Long
        || value instanceof Boolean
        || value instanceof EnumConstant) {
      return value;
    } else if (value instanceof byte[] bytes) {
      return bytes.clone();
    } else if (value instanceof Enum<?> constant) {
      return new EnumConstant(constant.getDeclaringClass().getName(), constant.name());
    } else if (value instanceof List<?> list) {
      return list.stream().map(KeyValues::canonical).toList();
    }
    return canonicalNumber(value);
  }

  static void requireDepth(int depth) {
    if (depth >= MAX_DEPTH) {
      throw new IllegalArgumentException("a key's lists nest more than " + MAX_DEPTH + " deep");
    }
  }

  private static boolean allMatch(List<?> canonical, List<?> values) {
    if (canonical.size() != values.size()) {
      return false;
    }
    for (int i = 0; i < values.size(); i++) {
      if (!matches(canonical.get(i), values.get(i))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isWhole(@Nullable Object value) {
    return value instanceof Long
        || value instanceof Integer
        || value instanceof Short
        || value instanceof Byte;
  }

  private static Number canonicalNumber(Object value) {
    if (isWhole(value)) {
      return ((Number) value).longValue();
    } else if (value instanceof Double || value instanceof Float) {
      double real = ((Number) value).doubleValue();
      if (real == Math.rint(real) && real >= -0x1p63 && real < 0x1p63) {
        return (long) real;
      }
      return real;
    } else if (value instanceof BigInteger whole) {
      return canonicalDecimal(new BigDecimal(whole));
    } else if (value instanceof BigDecimal decimal) {
      return canonicalDecimal(decimal);
    }
    throw new IllegalArgumentException(
        "a "
            + value.getClass().getName()
            + " cannot be a key, since its hash may differ between JVMs. Emit its id or its parts"
            + " instead, as strings, numbers, booleans, enums, byte[] or a List of those");
  }

  private static Number canonicalDecimal(BigDecimal value) {
    if (value.unscaledValue().bitLength() > MAX_DECIMAL_BITS) {
      throw new IllegalArgumentException(
          "a number of over " + MAX_DECIMAL_BITS + " bits cannot be a key. Emit it as a byte[]");
    }
    BigDecimal decimal = value.stripTrailingZeros();
    if (decimal.scale() <= 0
        && (long) decimal.precision() - decimal.scale() <= 19
        && decimal.toBigInteger().bitLength() < Long.SIZE) {
      return decimal.longValue();
    }
    double real = decimal.doubleValue();
    if (Double.isFinite(real) && new BigDecimal(real).compareTo(decimal) == 0) {
      return real;
    }
    return decimal;
  }

  private static long tagged(int tag, long bits) {
    return HASHER.hashLongLongToLong(tag, bits);
  }
}
