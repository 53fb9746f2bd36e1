package io.evenkeel.protocol.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutboxTest {
  @Test
  void framesShareAMessageAsFarAsTheyFitAndKeepTheirOrder() {
    FrameQueue outbox = new FrameQueue();
    int[] sizes = {10, 20, Fragment.MAX_BYTES, Fragment.MAX_BYTES, 30};
    for (int number = 0; number < sizes.length; number++) {
      outbox.add(frame(number, sizes[number]));
    }

    assertThat(numbers(outbox.take())).containsExactly(0L, 1L, 2L);
    assertThat(numbers(outbox.take())).containsExactly(3L, 4L);
    assertThat(outbox.size()).isZero();
  }

  @Test
  void aMessageWithAnythingButWholeFramesIsRefused() {
    byte[] frame = frame(0, 10);
    byte[] withNull = ByteBuffer.allocate(frame.length + 1).put(frame).put((byte) 0xf6).array();

    for (byte[] bad : List.of(new byte[0], withNull, Arrays.copyOf(frame, frame.length - 1))) {
      assertThatThrownBy(() -> WireCodec.decodeFrames(bad))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageStartingWith("malformed Frame");
    }
  }

  private static byte[] frame(long number, int bytes) {
    return WireCodec.encode(
        new Frame("0".repeat(32), 1, new Fragment(number, 0, 1, new byte[bytes])));
  }

  private static List<Long> numbers(ByteBuffer message) {
    return WireCodec.decodeFrames(message.array()).stream()
        .map(frame -> frame.fragment().message())
        .toList();
  }
}
