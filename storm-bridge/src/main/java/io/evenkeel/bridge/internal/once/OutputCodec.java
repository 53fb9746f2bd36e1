package io.evenkeel.bridge.internal.once;

import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/** The form in which a tuple's output is remembered with its id. No output takes no bytes. */
final class OutputCodec {
  private final String operator;
  private final KryoCodec<Object[]> codec;

  /**
   * One emit, without its id.
   *
   * @param task null unless it is direct
   */
  record Emitted(String stream, @Nullable Integer task, boolean anchored, List<Object> values) {}

  OutputCodec(String operator, Map<String, Object> conf) {
    this.operator = operator;
    this.codec = new KryoCodec<>(conf);
  }

  void write(Emitted emitted, ByteSink out) {
    out.writeText(emitted.stream().equals(Utils.DEFAULT_STREAM_ID) ? "" : emitted.stream());
    out.writeCount(emitted.task() == null ? 0 : emitted.task() + 1);
    out.writeByte(emitted.anchored() ? 1 : 0);
    try {
      out.writeBlock(codec.encode(emitted.values().toArray()));
    } catch (RuntimeException e) {
      throw new IllegalStateException(
          "'%s' is exactlyOnce, so it stores its output, but what it emitted on stream '%s' cannot be serialised (%s). Register a Kryo serializer for it"
              .formatted(operator, emitted.stream(), e.getMessage()),
          e);
    }
  }

  List<Emitted> read(byte[] output) {
    List<Emitted> all = new ArrayList<>();
    for (ByteSource in = new ByteSource(output); in.hasMore(); ) {
      String stream = in.readText();
      int task = in.readCount();
      all.add(
          new Emitted(
              stream.isEmpty() ? Utils.DEFAULT_STREAM_ID : stream,
              task == 0 ? null : task - 1,
              in.readByte() != 0,
              Arrays.asList(codec.decode(in.readBlock()))));
    }
    return all;
  }
}
