package io.evenkeel.protocol.internal.task.migration;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.nio.ByteBuffer;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class StateDeltaTest {
  private static final int BLOCK = StateDelta.BLOCK_BYTES;

  @Property(seed = "1", tries = 300)
  void anyEditsAreReadBack(@ForAll Random random) {
    byte[] before = bytes(random.nextInt(8 * BLOCK), random);
    byte[] after = before;
    for (int edits = random.nextInt(4); edits > 0; edits--) {
      after = edited(after, random.nextInt(3 * BLOCK), random.nextInt(3 * BLOCK), random);
    }

    ByteSource in = new ByteSource(delta(before, after));
    assertThat(StateDelta.read(before, in)).isEqualTo(after);
    assertThat(in.hasMore()).isFalse();
    assertThat(
            StateDelta.read(
                StatePieces.cut(ByteBuffer.wrap(before)), new ByteSource(delta(before, after))))
        .isEqualTo(ByteBuffer.wrap(after));
  }

  @Property(seed = "1", tries = 100)
  void oneSmallEditCostsTwoBlocksAtMostWhereverItIs(@ForAll Random random) {
    byte[] before = bytes(64 * BLOCK, random);
    byte[] after = edited(before, random.nextInt(100), random.nextInt(100), random);

    assertThat(delta(before, after)).hasSizeLessThan(2 * BLOCK + 100);
  }

  private static byte[] delta(byte[] before, byte[] after) {
    ByteSink out = new ByteSink();
    StateDelta.write(before, after, out);
    return out.toBytes();
  }

  private static byte[] edited(byte[] state, int removed, int inserted, Random random) {
    int from = random.nextInt(state.length + 1);
    int rest = Math.max(0, state.length - from - removed);
    return ByteBuffer.allocate(from + inserted + rest)
        .put(state, 0, from)
        .put(bytes(inserted, random))
        .put(state, state.length - rest, rest)
        .array();
  }

  private static byte[] bytes(int length, Random random) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
