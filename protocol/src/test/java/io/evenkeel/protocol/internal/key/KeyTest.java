package io.evenkeel.protocol.internal.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class KeyTest {
  private enum Colour {
    RED,
    BLUE {}
  }

  private enum Alarm {
    RED
  }

  /** Each inner list is one key, in all its spellings. */
  private static final List<List<Object>> KEYS =
      List.of(
          List.of(1, 1L, (short) 1, (byte) 1, 1.0, 1f, BigInteger.ONE, new BigDecimal("1.00")),
          List.of(0, -0.0, new BigDecimal("0.000")),
          List.of(1.5, 1.5f, new BigDecimal("1.50")),
          List.of(0.1),
          List.of(new BigDecimal("0.1"), new BigDecimal("0.10")),
          List.of(Long.MAX_VALUE, BigInteger.valueOf(Long.MAX_VALUE)),
          List.of(0x1p63, BigInteger.TWO.pow(63)),
          List.of(BigInteger.TEN.pow(30), new BigDecimal("1e30")),
          List.of(new BigDecimal("1e999999999")),
          List.of(Double.NaN, Float.NaN),
          List.of("1"),
          List.of(""),
          List.of("RED"),
          List.of("\ud800"),
          List.of("\ud801"),
          List.of("é😀"),
          List.of(true),
          List.of(false),
          List.of(Colour.RED),
          List.of(Colour.BLUE),
          List.of(Alarm.RED),
          List.of(new byte[] {1}, new byte[] {1}),
          List.of(List.of()),
          List.of(List.of(1), Arrays.asList(1L)),
          List.of(List.of("a", "b")),
          List.of(List.of("b", "a")),
          List.of(List.of("ab")),
          List.of(Arrays.asList(null, new byte[] {2}), Arrays.asList(null, new byte[] {2})),
          Collections.singletonList(null));

  @Test
  void valuesAreOneKeyExactlyWhenTheyAreEqualByValue() {
    for (List<Object> spellings : KEYS) {
      Key key = Key.of(spellings.get(0));
      for (List<Object> others : KEYS) {
        for (Object other : others) {
          boolean same = spellings == others;
          assertThat(key.equals(Key.of(other))).as("%s and %s", key, other).isEqualTo(same);
          assertThat(KeyValues.matches(key.value(), other)).isEqualTo(same);
          assertThat(key.compareTo(Key.of(other)) == 0).isEqualTo(same);
        }
      }
    }
  }

  @Test
  void aKeySurvivesItsEncoding() {
    KEYS.stream()
        .map(spellings -> Key.of(spellings.get(0)))
        .forEach(key -> assertThat(Key.fromBytes(key.toBytes())).isEqualTo(key));
  }

  /** Routing and stored state are filed under these. A change here breaks every user's. */
  @Test
  void theHashAndTheEncodingNeverChange() {
    List<Object> values =
        Arrays.asList(
            "ATL",
            "é😀",
            42,
            1.5,
            new BigDecimal("0.1"),
            true,
            null,
            new byte[] {7},
            new EnumConstant("a.B", "C"),
            List.of("a", 1));

    assertThat(values.stream().map(Key::of).map(KeyTest::pinned))
        .containsExactly(
            "548e5e1663135856 060341544c",
            "5806192b406349f7 0603e901bdb00380bc03",
            "71f1566d10a25f4d 03000000000000002a",
            "17a9775cbb280dbc 043ff8000000000000",
            "5a7511d443b194c8 05000000010101",
            "3261aa912247585d 02",
            "fdd9307dd5e7fcb7 00",
            "755c01fba50595c9 070107",
            "195511a7b5813eb0 0803612e420143",
            "ebacb57f9051106b 0902060161030000000000000001");
  }

  @Test
  void aKeyDoesNotChangeWithTheArrayThatItCameFrom() {
    byte[] reused = {1};
    Key key = Key.of(List.of(reused));
    reused[0] = 2;

    assertThat(key).isEqualTo(Key.of(List.of(new byte[] {1})));
  }

  @Test
  void anotherTypeIsRefusedWithItsClassAndTheWayOut() {
    assertThatThrownBy(() -> Key.of(List.of("a", new UUID(1, 2))))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("java.util.UUID cannot be a key", "as strings, numbers");
  }

  @Test
  void aListThatContainsItselfIsRefused() {
    List<Object> loop = new ArrayList<>();
    loop.add(loop);

    assertThatThrownBy(() -> Key.of(loop)).hasMessageContaining("nest more than 16 deep");
  }

  private static String pinned(Key key) {
    return Long.toHexString(key.hash()) + " " + HexFormat.of().formatHex(key.toBytes());
  }
}
