package io.evenkeel.protocol.internal.wire;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** The codec. Unknown fields are skipped, so a field can be added within a version. */
public final class WireCodec {
  /** The protocol's version, which both ends name in their {@link LinkGreeting}. */
  public static final int VERSION = 2;

  /** The oldest version of a worker that a controller still serves. */
  public static final int OLDEST_VERSION = 1;

  /** Where a controller node accepts workers. */
  public static final String LINK_PATH = "/api/v1/link";

  /** The most bytes in one WebSocket message. */
  public static final int MAX_FRAME_BYTES = 128 * 1024;

  private static final ObjectMapper MAPPER =
      CBORMapper.builder(
              CBORFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(32).build())
                  .build())
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  private WireCodec() {}

  public static byte[] encode(Object message) {
    try {
      return MAPPER.writeValueAsBytes(message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Reads the frames of one WebSocket message.
   *
   * @throws IllegalArgumentException if the bytes are not one or more frames
   */
  public static List<Frame> decodeFrames(byte[] bytes) {
    List<Frame> frames = new ArrayList<>();
    try (JsonParser parser = MAPPER.createParser(bytes)) {
      while (parser.nextToken() == JsonToken.START_OBJECT) {
        frames.add(MAPPER.readValue(parser, Frame.class));
      }
      if (frames.isEmpty() || parser.hasCurrentToken()) {
        throw new IllegalArgumentException("malformed Frame: it is not an object");
      }
    } catch (IOException e) {
      throw new IllegalArgumentException("malformed Frame: " + e.getMessage(), e);
    }
    return frames;
  }

  /**
   * Reads a message of the given type.
   *
   * @throws IllegalArgumentException if the bytes are not one
   */
  public static <T> T decode(byte[] bytes, Class<T> type) {
    T message;
    try {
      message = MAPPER.readValue(bytes, type);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "malformed " + type.getSimpleName() + ": " + e.getMessage(), e);
    }
    if (message == null) {
      throw new IllegalArgumentException("malformed " + type.getSimpleName() + ": it is null");
    }
    return message;
  }
}
