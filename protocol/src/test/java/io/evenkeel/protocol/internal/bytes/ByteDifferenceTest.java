package io.evenkeel.protocol.internal.bytes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ByteDifferenceTest {
  private final Random random = new Random(1);

  @Test
  void anyRunOfEditsIsMadeAgainHoweverItIsJoined() {
    for (int run = 0; run < 500; run++) {
      int alphabet = List.of(1, 2, 256).get(run % 3);
      byte[] first = noise(random.nextInt(1 << random.nextInt(13)), alphabet);
      byte[] value = first;
      List<byte[]> differences = new ArrayList<>();
      for (int step = random.nextInt(20); step >= 0; step--) {
        byte[] next = edited(value, alphabet);
        differences.add(DifferenceFinder.between(value, next, Integer.MAX_VALUE));
        value = next;
        if (random.nextInt(5) == 0) {
          differences = new ArrayList<>(List.of(ByteDifference.join(differences)));
        }
      }
      assertThat(Arrays.equals(ByteDifference.apply(first, differences), value))
          .as("run %d", run)
          .isTrue();
    }
  }

  @Test
  void insertionsAndRemovalsCostAboutTheirOwnBytes() {
    byte[] before = noise(1_000_000, 256);
    byte[] after = before;
    for (int edit = 0; edit < 20; edit++) {
      after = spliced(after, random.nextInt(900_000), random.nextInt(50), noise(20, 256));
    }

    assertThat(DifferenceFinder.between(before, after, 20 * 30)).isNotNull();
  }

  @Test
  void aWindowOfLikeRecordsCostsThoseThatAreNew() {
    ByteBuffer records = ByteBuffer.allocate(24 * 10_010);
    while (records.hasRemaining()) {
      records.putLong(7).putLong(0).putLong(random.nextLong());
    }
    byte[] before = Arrays.copyOf(records.array(), 24 * 10_000);
    byte[] after = Arrays.copyOfRange(records.array(), 24 * 10, records.limit());

    assertThat(DifferenceFinder.between(before, after, 24 * 15)).isNotNull();
  }

  @Test
  void unrelatedValuesHaveNoShortDifference() {
    assertThat(DifferenceFinder.between(noise(5000, 256), noise(5000, 256), 2500)).isNull();
  }

  @Test
  void aDifferenceFromALongerValueIsRefused() {
    byte[] value = noise(100, 256);
    byte[] same = DifferenceFinder.between(value, value, 50);
    byte[] halved = DifferenceFinder.between(value, Arrays.copyOf(value, 50), 50);

    assertThatThrownBy(() -> ByteDifference.apply(new byte[99], List.of(same)))
        .hasMessageContaining("does not fit");
    assertThatThrownBy(() -> ByteDifference.join(List.of(halved, same)))
        .hasMessageContaining("does not fit");
  }

  /** Parts are replaced by new bytes, or by those of another part. */
  private byte[] edited(byte[] value, int alphabet) {
    byte[] next = value;
    for (int edits = random.nextInt(4); edits > 0; edits--) {
      int at = random.nextInt(next.length + 1);
      int from = random.nextInt(next.length + 1);
      byte[] part =
          random.nextBoolean()
              ? noise(random.nextInt(60), alphabet)
              : Arrays.copyOfRange(next, from, Math.min(next.length, from + random.nextInt(300)));
      next = spliced(next, at, Math.min(next.length - at, random.nextInt(200)), part);
    }
    return next;
  }

  private static byte[] spliced(byte[] value, int at, int removed, byte[] part) {
    return ByteBuffer.allocate(value.length - removed + part.length)
        .put(value, 0, at)
        .put(part)
        .put(value, at + removed, value.length - at - removed)
        .array();
  }

  private byte[] noise(int length, int alphabet) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) random.nextInt(alphabet);
    }
    return bytes;
  }
}
