package io.evenkeel.protocol.internal.key;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BucketsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 15, 40, 255, 4095})
  void homesAreEvenAndOneMoreTaskOnlyTakesBuckets(int tasks) {
    int[] before = Buckets.homes(tasks);
    int[] after = Buckets.homes(tasks + 1);
    int[] shares = new int[tasks + 1];
    for (int bucket = 0; bucket < Buckets.COUNT; bucket++) {
      assertThat(after[bucket]).isIn(before[bucket], tasks);
      shares[after[bucket]]++;
    }

    int least = Buckets.COUNT / (tasks + 1);
    assertThat(Arrays.stream(shares)).allMatch(share -> share == least || share == least + 1);
  }

  /** The journal stores only the buckets that have left these homes. */
  @Test
  void firstHomesNeverChange() {
    assertThat(Arrays.hashCode(Buckets.homes(15))).isEqualTo(-1867651573);
  }
}
