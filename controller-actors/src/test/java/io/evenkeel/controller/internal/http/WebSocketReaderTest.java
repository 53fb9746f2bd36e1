package io.evenkeel.controller.internal.http;

import static io.evenkeel.controller.internal.http.WebSocketReader.BINARY;
import static io.evenkeel.controller.internal.http.WebSocketReader.CONTINUATION;
import static io.evenkeel.controller.internal.http.WebSocketReader.PING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.http.impl.engine.ws.FrameData;
import akka.http.impl.engine.ws.FrameEventParser;
import akka.http.impl.engine.ws.FrameHeader;
import akka.http.impl.engine.ws.FrameStart;
import akka.http.impl.engine.ws.Protocol;
import akka.util.ByteString;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import scala.Option;

class WebSocketReaderTest {
  private static final int MAX = 1000;
  private static final Option<Object> MASK = Option.apply(0x81c2e3f4);

  private final Random random = new Random(1);

  @Test
  void aMessageArrivesWholeHoweverItIsCutAndPingsComeBetween() {
    WebSocketReader reader = new WebSocketReader(MAX);
    for (int round = 0; round < 500; round++) {
      byte[] message = new byte[round == 0 ? MAX : random.nextInt(MAX)];
      random.nextBytes(message);
      int cut = random.nextInt(message.length + 1);
      byte[] ping = {(byte) round, 1, 2};

      assertThat(send(reader, BINARY, false, Arrays.copyOf(message, cut))).isNull();
      WebSocketReader.Whole between = send(reader, PING, true, ping);
      WebSocketReader.Whole whole =
          send(reader, CONTINUATION, true, Arrays.copyOfRange(message, cut, message.length));

      assertThat(between)
          .usingRecursiveComparison()
          .isEqualTo(new WebSocketReader.Whole(PING, ping));
      assertThat(whole.opcode()).isEqualTo(BINARY);
      assertThat(whole.bytes()).isEqualTo(message);
    }
  }

  @Test
  void aFrameThatBreaksARuleIsRefusedByItsHeaderAlone() {
    FrameHeader half = header(BINARY, false, MAX / 2);
    assertRefused(
        "mask", new FrameHeader(half.opcode(), Option.empty(), 1, true, false, false, false));
    assertRefused("extension", new FrameHeader(half.opcode(), MASK, 1, true, true, false, false));
    assertRefused("binary", header((byte) 1, true, 1));
    assertRefused("binary", header((byte) 11, true, 1));
    assertRefused("one after another", header(CONTINUATION, true, 1));
    assertRefused("control", header(PING, false, 1));
    assertRefused("control", header(PING, true, 126));
    assertRefused("too large", header(BINARY, true, Long.MAX_VALUE));

    for (FrameHeader second : List.of(half, header(CONTINUATION, true, MAX / 2 + 1))) {
      WebSocketReader reader = new WebSocketReader(MAX);
      send(reader, BINARY, false, new byte[MAX / 2]);
      assertThatThrownBy(() -> reader.add(new FrameStart(second, ByteString.emptyByteString())))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  private static void assertRefused(String rule, FrameHeader header) {
    assertThatThrownBy(
            () ->
                new WebSocketReader(MAX).add(new FrameStart(header, ByteString.emptyByteString())))
        .hasMessageContaining(rule);
  }

  /** Masked by Akka, and in pieces of any size, as TCP may deliver them. */
  private WebSocketReader.Whole send(
      WebSocketReader reader, byte opcode, boolean fin, byte[] bytes) {
    ByteString rest = FrameEventParser.mask(ByteString.fromArray(bytes), MASK);
    int size = random.nextInt(bytes.length + 1);
    WebSocketReader.Whole whole =
        reader.add(new FrameStart(header(opcode, fin, bytes.length), rest.take(size)));
    for (rest = rest.drop(size); rest.nonEmpty(); rest = rest.drop(size)) {
      assertThat(whole).isNull();
      size = 1 + random.nextInt(rest.size());
      whole = reader.add(new FrameData(rest.take(size), size == rest.size()));
    }
    return whole;
  }

  private static FrameHeader header(byte opcode, boolean fin, long length) {
    return new FrameHeader(
        Protocol.Opcode$.MODULE$.forCode(opcode), MASK, length, fin, false, false, false);
  }
}
